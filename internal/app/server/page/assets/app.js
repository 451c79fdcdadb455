// The page. Everything flows one way:
//
//   actions.js changes the plan in state.js, and address.js keeps it in the address;
//   solve.js asks the server about it, through questions.js and server.js;
//   panel/ and map/ show the state, and paint/ draws the roads on a thread of its own.
//
// Text from the graph is only ever set as text.

import { readAddress } from "./address.js";
import { isSettled, showMap } from "./map/map.js";
import { showChanges } from "./panel/changes.js";
import { showDetails } from "./panel/details.js";
import { showResult } from "./panel/result.js";
import { showStatus } from "./panel/status.js";
import { showStops } from "./panel/stops.js";
import { solve } from "./solve.js";
import { state, update, watch } from "./state.js";

watch(() => {
  showStatus();
  if (state.graph) {
    showResult();
    showStops();
    showChanges();
    showDetails();
    showMap();
  }
  document.body.ariaBusy = String(state.tasks > 0 || !isSettled());
});

function followAddress() {
  update({ ...readAddress(), notice: "" });
  solve();
}

addEventListener("popstate", followAddress);
followAddress();
