// An editor for the tests and the benchmark: it starts `qdb lsp`, and speaks to it as any other would.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node.js';

const QDB = fileURLToPath(new URL('../../bin/qdb', import.meta.url));

export const uriOf = (path) => pathToFileURL(path).href;

export async function startEditor({ capabilities = {}, initializationOptions } = {}) {
  const server = spawn(process.execPath, [QDB, 'lsp', '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  const published = new Map();
  const failures = [];
  let wake = () => {};
  connection.onNotification('textDocument/publishDiagnostics', (params) => {
    published.set(params.uri, params);
    wake();
  });
  connection.onNotification('window/logMessage', ({ message }) => {
    failures.push(message);
    wake();
  });
  connection.listen();
  await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities, initializationOptions });
  let lastVersion = 0;

  function open(path, text = readFileSync(path, 'utf8')) {
    const uri = uriOf(path);
    let version = ++lastVersion;
    connection.sendNotification('textDocument/didOpen', { textDocument: { uri, version, languageId: 'qdb', text } });
    const ask = (what, params) => connection.sendRequest(`textDocument/${what}`, { textDocument: { uri }, ...params });
    return {
      uri,
      ask,
      at: (what, line, character) => ask(what, { position: { line, character }, context: { triggerKind: 1 } }),
      change(...contentChanges) {
        version = ++lastVersion;
        connection.sendNotification('textDocument/didChange', { textDocument: { uri, version }, contentChanges });
      },
      /** The marks of the text as it now is, once `holds` is true of them. */
      async marks(holds = () => true) {
        while (published.get(uri)?.version !== version || !holds(published.get(uri).diagnostics)) {
          if (failures.length > 0) throw new Error(failures.join('\n'));
          await new Promise((resolve) => {
            wake = resolve;
          });
        }
        return published.get(uri).diagnostics;
      },
      close: () => connection.sendNotification('textDocument/didClose', { textDocument: { uri } }),
    };
  }

  /** Gives the server's exit status. */
  async function quit() {
    if (server.exitCode !== null) return server.exitCode;
    await connection.sendRequest('shutdown');
    const ended = once(server, 'exit');
    await connection.sendNotification('exit');
    const [status] = await ended;
    connection.dispose();
    return status;
  }

  return { open, quit, pid: server.pid };
}

export function span(line, character, endLine = line, endCharacter = character) {
  return { start: { line, character }, end: { line: endLine, character: endCharacter } };
}
