import wasm from "../generated/relcalc.wasm?url";
import { connectActions } from "./actions.ts";
import { Checker } from "./checker.ts";
import { byId, notify, reason } from "./dom.ts";
import { status } from "./feedback.ts";
import { lawSearch } from "./laws.ts";
import { connectLayout, showTab } from "./layout.ts";
import { Store } from "./storage.ts";
import { showSymbols } from "./symbols.ts";
import { Workspace } from "./workspace.ts";

async function start(): Promise<void> {
  const store = new Store();
  connectLayout(store);
  const checker = await Checker.load(wasm);
  const catalogue = await checker.ask("catalogue", {});
  const workspace = new Workspace(checker, store, catalogue);
  const { editor } = workspace;
  showSymbols(catalogue, (symbol) => editor.insert(symbol));
  connectActions(workspace);

  const search = lawSearch(
    (query, signal) => checker.ask("search", { work: workspace.work, query }, signal),
    workspace.cite,
  );
  byId("laws-tab").addEventListener("click", search);
  byId("skip").addEventListener("click", () => editor.view.focus());
  document.addEventListener("keydown", (event) => {
    if (event.key !== "k" || !(event.ctrlKey || event.metaKey) || event.defaultPrevented) return;
    event.preventDefault();
    showTab("laws");
    search();
    (byId("query") as HTMLInputElement).select();
    byId("query").focus();
  });
  byId("laws").addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    showTab("feedback");
    editor.view.focus();
  });
  window.addEventListener("beforeunload", (event) => {
    if (store.hasUnsaved) event.preventDefault();
  });
  window.addEventListener("hashchange", () => {
    showTab("feedback");
    // On a touch screen, the keyboard would cover the brief.
    void workspace.followAddress().then(() => matchMedia("(hover: hover)").matches && editor.view.focus());
  });
  await workspace.followAddress();
}

start().catch((error: unknown) => {
  status("bad", "Not checked");
  notify("bad", `The checker could not be loaded: ${reason(error)}. Your work is still kept; try reloading the page.`);
});
