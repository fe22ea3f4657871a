// The parts of the page that fold and switch: tabs, the drawer of a narrow screen, and the theme.

import { byId, rove } from "./dom.ts";
import type { Store } from "./storage.ts";

const TABS = ["feedback", "laws", "help"] as const;

export function showTab(name: (typeof TABS)[number]): void {
  for (const tab of TABS) {
    byId(tab).hidden = tab !== name;
    byId(`${tab}-tab`).ariaSelected = String(tab === name);
  }
}

function showDrawer(open: boolean): void {
  byId("menu").ariaExpanded = String(open);
  document.body.classList.toggle("drawer", open);
}

export function connectLayout(store: Store): void {
  for (const tab of TABS) byId(`${tab}-tab`).addEventListener("click", () => showTab(tab));
  rove(byId("tabs"));

  byId("menu").addEventListener("click", () => showDrawer(byId("menu").ariaExpanded !== "true"));
  document.addEventListener("click", ({ target }) => {
    if (
      target instanceof Element &&
      !target.closest("#menu") &&
      (target.closest("a, button") ?? !target.closest("nav"))
    ) {
      showDrawer(false);
    }
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape" || byId("menu").ariaExpanded !== "true") return;
    showDrawer(false);
    byId("menu").focus();
  });

  const { dataset } = document.documentElement;
  dataset.theme = store.setting("theme") ?? "system";
  byId("theme").addEventListener("click", () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const other = system === "dark" ? "light" : "dark";
    dataset.theme = dataset.theme === other ? "system" : other;
    store.set("theme", dataset.theme);
  });
}
