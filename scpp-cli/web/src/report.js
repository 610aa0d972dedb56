// A report: the views, on the data that is in the file.

import { App } from "./app.js";

const report = new App();
report.set(JSON.parse(document.getElementById("data")?.textContent ?? ""));
report.show(report.results.model?.verdicts.length ? "Checks" : "Model");
