const { homedir } = require('node:os');
const { workspace } = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

let client;

exports.activate = () => {
  // The setting's scope is the machine, so a folder that is opened cannot choose the program.
  const path = workspace.getConfiguration('qdb').get('path');
  // On Windows qdb is a script for the shell, which looks in the current folder first: that must be no catalog.
  const shell = process.platform === 'win32';
  const command = shell && path.includes(' ') ? `"${path}"` : path;
  client = new LanguageClient(
    'qdb',
    { command, args: ['lsp'], options: { shell, cwd: homedir() } },
    { documentSelector: [{ scheme: 'file', language: 'qdb' }], initializationOptions: { inlinePictures: true } },
  );
  return client.start();
};

exports.deactivate = () => client?.stop();
