import { commands, window, workspace, type ExtensionContext, type WorkspaceFolder } from 'vscode';
import { FolderServer } from './folder-server.js';

const servers = new Map<WorkspaceFolder, FolderServer>();

export function activate({ subscriptions }: ExtensionContext): void {
  const log = window.createOutputChannel('Kiln', { log: true });

  function followFolders(): void {
    // The manifest keeps the extension off in an untrusted workspace, but a user's setting can override the manifest.
    const folders = workspace.isTrusted ? (workspace.workspaceFolders ?? []) : [];
    for (const [folder, server] of servers) {
      if (folders.includes(folder)) continue;
      servers.delete(folder);
      void server.close();
    }
    for (const folder of folders) {
      if (servers.has(folder) || folder.uri.scheme !== 'file') continue;
      const server = new FolderServer(folder, log);
      servers.set(folder, server);
      void server.restart();
    }
  }

  subscriptions.push(
    log,
    workspace.onDidGrantWorkspaceTrust(followFolders),
    workspace.onDidChangeWorkspaceFolders(followFolders),
    workspace.onDidChangeConfiguration((change) => {
      for (const [folder, server] of servers) if (change.affectsConfiguration('kiln', folder)) void server.restart();
    }),
    commands.registerCommand('kiln.restart', () => Promise.all([...servers.values()].map((each) => each.restart()))),
  );
  followFolders();
}

export async function deactivate(): Promise<void> {
  await Promise.all([...servers.values()].map((server) => server.close()));
}
