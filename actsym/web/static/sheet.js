// The typeset side. Its HTML comes from the server, which has escaped everything that was typed.

import { element } from "./editor.js";

const sheet = document.querySelector("#sheet");
export const hints = document.querySelector("#hints");

let waiting = []; // the blocks of tasks whose results have not come

function block(html, line) {
  const made = Object.assign(element("div", "block"), { innerHTML: html });
  made.dataset.line = line;
  return made;
}

export function showBlocks(blocks) {
  const made = blocks.map(({ html, line }) => block(html, line));
  waiting = made.filter((_, k) => blocks[k].task);
  for (const task of waiting) task.classList.add("problem", "waiting");
  sheet.replaceChildren(...made);
  sheet.classList.remove("stale");
}

export function showMessage(message) {
  showBlocks([]);
  sheet.append(element("p", "empty", message));
}

/** Keep the last thing that could be read in view while a line is half typed. */
export function dim() {
  sheet.classList.add("stale");
}

export function showResult({ html, line }) {
  const made = block(html, line);
  made.classList.add("problem");
  const place = waiting.shift();
  if (place) place.replaceWith(made);
  else sheet.append(made);
  conceal(made);
}

/** With hints on, hide the steps and the answer behind a button that gives them out one by one. */
function conceal(result) {
  result.querySelector(".next")?.remove();
  const steps = [...result.querySelectorAll("li.step")];
  const answers = result.querySelectorAll(".ending:has(.answer)");
  let shown = hints.checked ? 0 : steps.length;
  const next = element("button", "next");
  const update = () => {
    steps.forEach((step, k) => (step.hidden = k >= shown));
    for (const answer of answers) answer.hidden = shown < steps.length;
    next.textContent = `Show step ${shown + 1} of ${steps.length}`;
    if (shown < steps.length) return;
    if (document.activeElement === next) Object.assign(steps.at(-1), { tabIndex: -1 }).focus();
    next.remove();
  };
  next.onclick = () => {
    shown += 1;
    update();
  };
  result.querySelector(".working")?.after(next);
  update();
}

hints.addEventListener("change", () => sheet.querySelectorAll(".problem").forEach(conceal));

/** Bring the verdict on a line into view, opened. */
export function open(line) {
  const found = ["li.bad", "li", ".problem"].map((kind) => sheet.querySelector(`${kind}[data-line="${line}"]`));
  const row = found.find(Boolean);
  const details = row?.matches("li") && row.querySelector("details");
  if (details) {
    details.open = true;
    details.querySelector("summary").focus({ preventScroll: true });
  }
  row?.scrollIntoView({ block: "nearest" });
}

export function goOn() {
  const mistake = sheet.querySelector("li.bad");
  if (mistake) open(mistake.dataset.line);
  else sheet.querySelector(".next")?.click();
}
