//! Help, completions and colours.

use crate::support::Folder;

/// The commands that `scpp --help` lists.
fn commands(folder: &Folder) -> Vec<String> {
    let help = folder.scpp(&["--help"]).out;
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !matches!(*name, "" | "help")).map(String::from).collect()
}

#[test]
fn the_help_of_each_command_has_an_example() {
    let folder = Folder::with(&[]);
    let commands = commands(&folder);
    assert!(commands.len() >= 7, "{commands:?}");
    for command in commands {
        let ran = folder.scpp(&[&command, "--help"]);
        let examples = ran.out.split_once("\nExample").map_or("", |(_, examples)| examples);
        assert!(ran.status == 0 && examples.contains(&format!("  scpp {command}")), "{ran:?}");
    }
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    let folder = Folder::with(&[]);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = folder.scpp(&["completions", shell]).out;
        assert!(commands(&folder).iter().all(|command| script.contains(command)), "{shell}");
        assert!(script.contains("max-states"), "{shell}");
    }
}

#[test]
fn no_color_wins() {
    let folder = Folder::with(&[("a.cpp", "class A { public: int f() { return * ; } };")]);
    for arguments in [&["model", "a.cpp", "--class", "A"][..], &["--help"], &["modle"]] {
        let is_coloured = |no_color: &str| {
            let output =
                folder.command(arguments).env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color).output().unwrap();
            [output.stdout, output.stderr].concat().contains(&0x1b)
        };
        assert_eq!((is_coloured(""), is_coloured("1")), (true, false), "{arguments:?}");
    }
}
