//! The front end as projects use it.

use scpp_core::gli::Input;
use scpp_core::source::Span;
use scpp_core::{Error, FrontEnd, Job, Outcome};

use crate::parse::{Reader, Settings};
use crate::sema::{Inference, Program, Sema, Target};

/// How often the program is resolved anew because its uses have shown what an unknown type is.
const MAX_ROUNDS: usize = 6;

/// The front end for C++98 to C++20.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cpp {}

impl FrontEnd for Cpp {
    fn extensions(&self) -> &[&str] {
        &["cpp", "cc", "cxx", "c++", "C", "c", "hpp", "hh", "hxx", "h++", "h", "H", "ino", "ipp", "tpp", "inl"]
    }

    fn translate(&self, job: Job<'_>) -> Result<Outcome, Error> {
        with_program(job.input(), |program| job.run(program))
    }
}

/// Reads and resolves the sources, and hands them to `work`.
pub(crate) fn with_program<T>(
    input: &Input,
    work: impl FnOnce(&mut Program<'_, '_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let target = Target {
        int_bits: input.target.int_bits.into(),
        long_bits: input.target.long_bits.into(),
        char_is_signed: input.target.char_is_signed,
    };
    let settings = Settings {
        include: input.include.clone(),
        define: input.define.clone(),
        ignore: input.ignore.clone(),
        int_bits: target.int_bits,
        long_bits: target.long_bits,
        char_is_signed: target.char_is_signed,
    };
    let (mut reader, mut sources) = (Reader::new(&*input.loader, settings), input.sources.clone());
    let mut declarations = reader.declarations(&mut sources, "declare", &input.declare.join("\n"));
    for file in &input.files {
        declarations.extend(reader.file(&mut sources, file));
    }
    let notes = reader.take_diagnostics();
    if notes.iter().any(scpp_core::Diagnostic::is_error) {
        return Err(Error::new(notes, &sources));
    }
    let paths: Vec<_> =
        input.files.iter().filter_map(|file| input.loader.find(file)).chain(input.files.clone()).collect();
    let is_source =
        |span: Span| sources.get(span.file).is_some_and(|file| paths.iter().any(|path| path == file.path()));
    let resolve = |inference| {
        let mut sema = Sema::new(target, sources.clone(), inference);
        declarations.iter().for_each(|top| sema.declare_top_level(&top.decl, top.source));
        let next = sema.collect_evidence(is_source);
        (sema, next)
    };
    let is_partial = notes.iter().any(|note| note.code == "missing-header");
    let (mut sema, mut next) = resolve(Inference::new(is_partial, &input.ignore));
    for _ in 1..MAX_ROUNDS {
        let Some(inference) = next else { break };
        (sema, next) = resolve(inference);
    }
    sema.report(notes);
    work(&mut Program::new(&mut sema, Some(&mut reader), input.whole_program))
}
