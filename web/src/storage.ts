// Keeps work in the browser. Each document has a key of its own, so that tabs do not overwrite
// each other's.

const PREFIX = "relcalc:";

export interface Saved {
  text: string;
  /** The exercise under whose rules a proof of the user's own is checked. */
  exercise?: string | undefined;
  /** The outcome of the last check, and whether the text has changed since. */
  solved?: boolean | undefined;
  unchecked?: boolean;
}

export class Store {
  /** What the browser refused to keep. It lasts as long as the page. */
  private readonly unsaved = new Map<string, string>();

  get hasUnsaved(): boolean {
    return [...this.unsaved.keys()].some((key) => key.includes("/"));
  }

  setting(key: string): string | undefined {
    try {
      return this.unsaved.get(key) ?? localStorage.getItem(PREFIX + key) ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** Says whether the browser kept it. */
  set(key: string, value: string): boolean {
    try {
      localStorage.setItem(PREFIX + key, value);
      this.unsaved.delete(key);
      return true;
    } catch {
      this.unsaved.set(key, value);
      return false;
    }
  }

  load(id: string): Saved | undefined {
    try {
      const saved = JSON.parse(this.setting(id) ?? "null") as Partial<Saved> | null;
      return typeof saved?.text === "string" ? { ...saved, text: saved.text } : undefined;
    } catch {
      return undefined;
    }
  }

  save(id: string, saved: Saved): boolean {
    return this.set(id, JSON.stringify(saved));
  }

  remove(id: string): void {
    this.unsaved.delete(id);
    if (this.setting(id) !== undefined) localStorage.removeItem(PREFIX + id);
  }

  /** The ids in a folder, in order. */
  list(folder: string): string[] {
    const ids = new Set(this.unsaved.keys());
    try {
      for (const key of Object.keys(localStorage)) if (key.startsWith(PREFIX)) ids.add(key.slice(PREFIX.length));
    } catch {
      // Storage is blocked, so all that there is is in memory.
    }
    return [...ids].filter((id) => id.startsWith(`${folder}/`)).sort();
  }

  /** Follows what other tabs save. */
  watch(changed: (id: string) => void): void {
    window.addEventListener("storage", ({ key }) => {
      if (key?.startsWith(PREFIX)) changed(key.slice(PREFIX.length));
    });
  }
}
