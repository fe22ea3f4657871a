// Builds elements. Strings only ever become text nodes, never markup.

export type Child = Node | string | false | null | undefined;

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

export function button(className: string, action: () => void, ...children: Child[]): HTMLButtonElement {
  const made = element("button", className, ...children);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/** Text in which backquotes mark code. */
export function prose(text: string): Child[] {
  return text.split(/`([^`]+)`/).map((piece, k) => (k % 2 ? element("code", "", piece) : piece));
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

export function capitalised(text: string): string {
  return text.replace(/^[a-z]/, (letter) => letter.toUpperCase());
}

export function reason(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Shows a message above the editor until it is dismissed or replaced. */
export function notify(tone: "info" | "bad", ...children: Child[]): void {
  const close = button("quiet close", dismiss, "×");
  close.ariaLabel = "Dismiss";
  fill(byId("notice"), element("div", `notice ${tone}`, element("div", "", ...children), close));
}

export function dismiss(): void {
  fill(byId("notice"));
}

/** Makes a row of buttons one tab stop, with the arrow keys moving along it. */
export function rove(row: HTMLElement): void {
  const items = [...row.querySelectorAll("button")];
  const stopAt = (stop: EventTarget | null | undefined): void =>
    items.forEach((item) => (item.tabIndex = item === stop ? 0 : -1));
  stopAt(items[0]);
  row.addEventListener("focusin", (event) => stopAt(event.target));
  row.addEventListener("keydown", (event) => {
    const at = items.findIndex((item) => item === event.target);
    const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % items.length, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    items.at(next)?.focus();
  });
}
