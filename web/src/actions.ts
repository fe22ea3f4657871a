// What the buttons around the editor do.

import { BLANK } from "./documents.ts";
import { byId, element, notify } from "./dom.ts";
import { MAX_TEXT_BYTES, pack } from "./share.ts";
import { complain, type Workspace } from "./workspace.ts";

function download(name: string, text: string): void {
  const anchor = element("a", "");
  anchor.href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  anchor.download = `${name.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || "proof"}.calc`;
  anchor.click();
  window.setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}

async function share(workspace: Workspace): Promise<void> {
  const field = element("input", "share-link");
  field.value = new URL(`#${await pack(workspace.work)}`, location.href).href;
  field.readOnly = true;
  field.ariaLabel = "Link to this proof";
  let lead = "Link copied.";
  try {
    await navigator.clipboard.writeText(field.value);
  } catch {
    // Only a secure page has a clipboard, and only with the user's leave.
    lead = "Copy this link.";
  }
  notify("info", `${lead} It holds the text as it is now, and nothing is uploaded.`, field);
  field.focus();
  field.select();
}

async function format({ editor, checker }: Workspace, ascii: boolean): Promise<void> {
  const { text } = editor;
  const formatted = await checker.ask("format", { text, ascii });
  if (editor.text === text && formatted !== text) editor.replace(formatted);
}

async function openFile(workspace: Workspace, file: File): Promise<void> {
  if (file.size > MAX_TEXT_BYTES) throw new Error(`\`${file.name}\` is too large: the playground opens at most 1 MiB`);
  const bytes = [...new Uint8Array(await file.arrayBuffer())];
  workspace.create(await workspace.checker.ask("decode", { bytes }));
}

export function connectActions(workspace: Workspace): void {
  const picker = byId("file") as HTMLInputElement;
  const actions: Record<string, () => void> = {
    new: () => workspace.create(BLANK),
    open: () => picker.click(),
    share: () => void share(workspace).catch(complain),
    download: () => download(workspace.doc.title, workspace.editor.text),
    answers: () => download("answers", workspace.documents.submission()),
    unicode: () => void format(workspace, false).catch(complain),
    ascii: () => void format(workspace, true).catch(complain),
    reset: () => {
      const { original, title } = workspace.doc;
      if (original === undefined || original === workspace.editor.text) return;
      if (confirm(`Discard your changes to “${title}”?`)) workspace.editor.replace(original);
    },
    delete: () => {
      if (confirm(`Delete “${workspace.doc.title}” from this browser?`)) workspace.remove();
    },
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  picker.addEventListener("change", () => {
    const file = picker.files?.[0];
    picker.value = "";
    if (file) openFile(workspace, file).catch(complain);
  });
}
