// Shows the checker's drawing of a counterexample.

import { element } from "./dom.ts";

const SVG = "http://www.w3.org/2000/svg";
const SCALE = 0.82;

/** Each card of the drawing becomes an image of its own, so that they wrap on a narrow screen. */
export function picture(svg: string): HTMLElement {
  const drawing = new DOMParser().parseFromString(svg, "image/svg+xml");
  const cards = [...drawing.querySelectorAll(".card")].map((frame) => {
    const [width, height] = [Number(frame.getAttribute("width")), Number(frame.getAttribute("height"))];
    const card = document.createElementNS(SVG, "svg");
    card.append(...(frame.parentElement?.children ?? []));
    // The style sheet draws the frame, which can then stretch to fill its row.
    frame.remove();
    const attributes = {
      viewBox: `-1 -1 ${width + 2} ${height + 2}`,
      width: String(Math.round(SCALE * width)),
      height: String(Math.round(SCALE * height)),
      role: "img",
      "aria-label": `Graph of ${card.querySelector(".title")?.textContent ?? "a relation"}`,
    };
    for (const [name, value] of Object.entries(attributes)) card.setAttribute(name, value);
    return card;
  });
  return element("figure", "picture", ...cards);
}
