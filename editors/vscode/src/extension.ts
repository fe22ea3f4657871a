import * as os from "node:os";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
/** Starts and stops take turns, so that two servers never run at once. */
let turn: Promise<void> = Promise.resolve();

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  if (running?.isRunning()) {
    await running.dispose();
  }
}

async function start(): Promise<void> {
  const settings = vscode.workspace.getConfiguration("relcalc");
  const command = (settings.get<string>("path") || "relcalc").replace(/^~(?=[/\\])/, os.homedir());
  client = new LanguageClient(
    "relcalc",
    "relcalc",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { language: "relcalc", scheme: "file" },
        { language: "relcalc", scheme: "untitled" },
      ],
      initializationOptions: { strict: settings.get<boolean>("strict") },
    },
  );
  try {
    await client.start();
  } catch {
    void explainFailure(command);
  }
}

async function explainFailure(command: string): Promise<void> {
  const message = `Cannot run "${command} lsp". Install relcalc, or set relcalc.path to where it is.`;
  if (await vscode.window.showErrorMessage(message, "Open settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "relcalc.path");
  }
}

function restart(): Promise<void> {
  turn = turn.then(stop).then(start, start);
  return turn;
}

export function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("relcalc.restart", restart),
    vscode.workspace.onDidChangeConfiguration(async (change: vscode.ConfigurationChangeEvent): Promise<void> => {
      if (change.affectsConfiguration("relcalc")) {
        await restart();
      }
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return turn.then(stop);
}
