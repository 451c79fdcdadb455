// What the graph is, and how the server is doing.

import { byID, element, fill } from "../dom.js";
import { count } from "../format.js";
import { state } from "../state.js";

function about() {
  const { graph, drawing } = state;
  if (!graph) return "Loading the graph…";
  const undrawn = graph.dimensions < 2 ? "no coordinates to draw" : "too large to draw";
  return [`${count(graph.vertices)} vertices`, `${count(graph.edges)} edges`, ...(drawing ? [] : [undrawn])].join(" · ");
}

export function showStatus() {
  const { trouble, slow } = state;
  const text = about();
  fill(byID("about"), [text], () => [text]);
  fill(byID("status"), [trouble, slow], () => {
    if (!trouble) return [slow && element("p", { className: "waiting" }, "Waiting for the server…")];
    const { message, retry } = trouble;
    return [
      element("p", { className: "trouble" },
        element("span", {}, message, retry && " The page keeps trying."),
        retry && element("button", { id: "retry", onclick: retry }, "Try now")),
    ];
  });
}
