// Shows the front page's heading and curve while the engine is on its way. The release has it as its first script.

import { h } from "./dom.js";
import { siteHeader } from "./pages/header.js";
import { HUMP } from "./pages/home/hump-values.js";
import { humpFigure } from "./pages/home/hump.js";
import { PITCH, heroLayout } from "./pages/home/layout.js";
import { isFrontPage } from "./route.js";

function opening() {
  const [[from], [to]] = [HUMP.points[0], HUMP.points[HUMP.points.length - 1]];
  const { element, marker, reading } = humpFigure({ from, to, log: true });
  marker.hidden = true;
  reading.textContent = "most in the middle";
  const hero = heroLayout({
    forest: h("p", { class: "awaited hint", role: "status" }, "The forest is on its way…"),
    gradient: [element, h("p", { class: "axis" }, "Disturbance (% a year)")],
    pitch: PITCH.replace(/\[\[|\]\]/g, ""),
    actions: null,
  });
  return h("div", { id: "opening" }, siteHeader(), h("main", { class: "page home" }, hero));
}

const opensElsewhere = !!document.querySelector("meta[name=windthrow-start]")?.getAttribute("content");
if (!opensElsewhere && isFrontPage(location.href)) document.getElementById("app")?.before(opening());
