// Registers the commands and keeps the server running.

import * as vscode from "vscode";
import { Debugger } from "./debugger";
import { Server } from "./server";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const running = new Server(context);
  server = running;
  const diagnoses = new Debugger(running);
  context.subscriptions.push(
    diagnoses,
    vscode.commands.registerCommand("hornlens.debug", () => diagnoses.start()),
    vscode.commands.registerCommand("hornlens.restart", () => running.restart()),
    vscode.commands.registerCommand("hornlens.showLog", () => running.log.show()),
    vscode.commands.registerTextEditorCommand("hornlens.dependencies", atCursor("hornlens.showDependencies")),
    vscode.commands.registerTextEditorCommand("hornlens.weightedGraph", atCursor("hornlens.showWeightedGraph")),
    vscode.workspace.onDidChangeConfiguration((change) =>
      change.affectsConfiguration("hornlens.server") ? running.restart() : undefined,
    ),
  );
  await running.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

/** Runs one of the server's commands on the place of the cursor. */
function atCursor(command: string): (editor: vscode.TextEditor) => void {
  return (editor) => {
    const { line, character } = editor.selection.active;
    const place = { textDocument: { uri: editor.document.uri.toString() }, position: { line, character } };
    void vscode.commands.executeCommand(command, place);
  };
}
