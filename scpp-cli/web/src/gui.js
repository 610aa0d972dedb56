// `scpp gui`: the views, on a project that the server holds.

import { App } from "./app.js";
import { button, count, html, prose } from "./dom.js";
import { Draft, tableOf } from "./draft.js";
import { choiceField, download } from "./forms.js";
import { ProjectView, propertiesCard, TextView } from "./project.js";

const [projectPanel, textPanel] = [html("div"), html("div")];
/** @type {App} */
const gui = new App(
  [{ name: "Project", panel: projectPanel, render: () => projectView.render(projectPanel) }],
  [{ name: "Project file", panel: textPanel, render: () => textView.render() }],
);
const project = new Draft(refresh);
const [projectView, textView] = [new ProjectView(project, gui), new TextView(project, gui)];
/** The session as it was last shown, apart from its progress. */
let lastShown = "";

/** @param {Partial<Results>} news */
function refresh(news) {
  const revision = project.session?.revision;
  /** @type {import("./runs.js").Grower} */
  const grow = async (state, known) =>
    /** @type {Growth | null} */ (await project.send("grow", () => ({ state, ...known, revision })));
  if (news.outline !== undefined) gui.set({ ...gui.results, ...news }, grow);
  const isBusy = !!project.session?.progress;
  document.body.setAttribute("aria-busy", String(isBusy));
  const shown = JSON.stringify({ ...project.session, progress: isBusy });
  if (shown === lastShown && isBusy) gui.renderFrame();
  else gui.render();
  lastShown = shown;
}

function save() {
  // A field hands over what is in it when it loses the focus.
  const field = document.activeElement;
  if (field instanceof HTMLElement) for (const act of [field.blur, field.focus]) act.call(field);
  project.send("save");
}

function headerControls() {
  const { session } = project;
  if (!session) return [];
  const { progress, configuration, dirty, exists } = session;
  const [{ model, outline }, names] = [gui.results, Object.keys(tableOf(session.settings?.configurations) ?? {})];
  const generate = (/** @type {boolean} */ checks) => project.send("generate", () => ({ checks }));
  const fetchFile = async (/** @type {string} */ command, /** @type {string} */ ending) =>
    download(`${outline?.objects[0]?.name ?? "model"}.${ending}`, await project.send(command));
  /** @type {[string, string][]} */
  const configurations = [
    ["", "No configuration"],
    ...names.map((name) => /** @type {[string, string]} */ ([name, name])),
  ];
  const configure = (/** @type {string} */ name) => project.send("configure", () => ({ name: name || null }));
  const hasSubject = !!(project.get("class") || project.get("entry"));
  const doing =
    progress && `${progress.doing || "waiting"}${progress.states ? `: ${count(progress.states, "state")}` : ""}`;
  return [
    html("span", { class: progress ? "progress" : "", id: "progress", role: "status" }, doing),
    progress && button("Cancel", () => project.send("cancel"), { id: "cancel" }),
    names.length > 0 &&
      choiceField("Configuration", configurations, configuration ?? "", configure, { id: "configuration" }),
    html(
      "div",
      { class: "segments", id: "make" },
      button("Generate", () => generate(false).then(() => gui.show("Model")), { disabled: !hasSubject }),
      button("Run checks", () => generate(true).then(() => gui.show("Checks")), { disabled: !hasSubject }),
    ),
    html(
      "div",
      { class: "segments", id: "export" },
      button("Export mCRL2", () => fetchFile("specification", "mcrl2"), { disabled: !hasSubject }),
      button("Export report", () => fetchFile("report", "html"), { disabled: !model || !!progress }),
    ),
    button(dirty || !exists ? "Save" : "Saved", save, {
      id: "save",
      class: dirty && "primary",
      title: `Write ${session.file} (Ctrl+S)`,
    }),
  ];
}

function banners() {
  const { session, error, isOffline } = project;
  /** @type {(id: string, tone: string, text: string, ...buttons: import("./dom.js").Child[]) => HTMLElement} */
  const banner = (id, tone, text, ...buttons) =>
    html("p", { id, class: `banner ${tone}`, role: "alert" }, html("span", { class: "grow" }, prose(text)), buttons);
  const reload = (/** @type {boolean} */ keep) => project.send("reload", () => ({ keep }));
  const dismiss = () => [Object.assign(project, { error: "" }), gui.renderFrame()];
  return [
    isOffline &&
      banner("offline", "error", "The server does not answer. Start `scpp gui` again, and open the new address."),
    session?.conflict &&
      banner(
        "conflict",
        "warning",
        `\`${session.file}\` has changed on the disk while you have unsaved edits.`,
        session.replayable && button("Load it and redo my edits", () => reload(true)),
        button("Load it and drop my edits", () => reload(false)),
      ),
    !!error && banner("refusal", "error", error, button("Dismiss", dismiss)),
    !!session?.configuration &&
      gui.current === "Project" &&
      banner("scope", "assumption", `Edits go to the configuration \`${session.configuration}\`.`),
  ];
}

textPanel.append(textView.element);
gui.extras = { header: headerControls, banners, checks: () => project.session?.settings && propertiesCard(project) };
document.addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save();
});
gui.show("Project");
project.send("look");
