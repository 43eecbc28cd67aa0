import {
  CodeActionKind,
  createConnection,
  type DocumentSymbol,
  type InitializeParams,
  MarkupKind,
  type SemanticTokensRangeParams,
  SemanticTokensRangeRequest,
  SemanticTokensRequest,
  type ServerCapabilities,
  type SymbolInformation,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node.js';
import { messageOf } from '../base/errors.js';
import { loadHashing } from '../base/hashing.js';
import { COLOURS, recordColours, schemaColours } from './colours.js';
import { completionsAt } from './completion.js';
import { recordDiagnostics } from './diagnostics.js';
import { type Document, Documents } from './documents.js';
import { fixesIn } from './fixes.js';
import { hoverAt } from './hover.js';
import { definitionAt, recordFolds, recordSymbols, referencesAt } from './navigation.js';
import { schemaCompletions, schemaDiagnostics, schemaFolds, schemaSymbols } from './schema-document.js';

/** Not every editor watches files for a server, and a look costs only a few system calls. */
const LOOK_EVERY_MS = 1000;
const MOST_PATHS_A_LOOK = 100;
/** Past this, colouring a whole file at each edit would hold up the marks. What is on the screen is still coloured. */
const MOST_LINES_COLOURED = 20_000;

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: [' ', '/'] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  semanticTokensProvider: { legend: { tokenTypes: [...COLOURS], tokenModifiers: [] }, full: true, range: true },
};

function flattened(uri: string, symbols: readonly DocumentSymbol[]): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range } },
    ...flattened(uri, children),
  ]);
}

function coloursOf(document: Document, first: number, last: number) {
  return document.file ? recordColours(document, first, last) : schemaColours(document.text, first, last);
}

/** Answers an editor until it says `exit` or goes away, and then ends the process. */
export async function serveEditor(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): Promise<void> {
  await loadHashing();
  const connection = createConnection(input, output);
  const documents = new Documents();
  let editor: Pick<InitializeParams, 'capabilities' | 'initializationOptions'> = { capabilities: {} };

  /** A fault in one file must not end the help in all. */
  const guarded = (task: () => void) => {
    try {
      task();
    } catch (error) {
      connection.console.error(error instanceof Error ? String(error.stack) : messageOf(error));
    }
  };
  const published = new WeakMap<Document, string>();
  const publish = (uri: string) => {
    const document = documents.get(uri)!;
    const diagnostics = document.file ? recordDiagnostics(document) : schemaDiagnostics(document);
    const params = { uri, version: document.version, diagnostics };
    const sent = JSON.stringify(params);
    if (published.get(document) !== sent) void connection.sendDiagnostics(params);
    published.set(document, sent);
  };
  // An edit in one file can mend or break another. Keystrokes that come together are marked once.
  let isWaiting = false;
  const markSoon = () => {
    if (isWaiting) return;
    isWaiting = true;
    setTimeout(() => {
      isWaiting = false;
      for (const { uri } of documents.all) guarded(() => publish(uri));
    }, 1);
  };
  const look = () => {
    const hasChanged = documents.look();
    const found = documents.all.filter(({ file }) => file?.lookForMissingFiles(MOST_PATHS_A_LOOK));
    if (hasChanged || found.length > 0) markSoon();
  };
  setInterval(() => guarded(look), LOOK_EVERY_MS).unref();

  connection.onInitialize((params) => {
    editor = params;
    return { capabilities: CAPABILITIES, serverInfo: { name: 'qdb' } };
  });
  connection.onDidOpenTextDocument(({ textDocument: { uri, version, text } }) => {
    documents.open(uri, version, text);
    markSoon();
  });
  connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
    documents.change(uri, version, contentChanges);
    markSoon();
  });
  connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
    documents.close(uri);
    void connection.sendDiagnostics({ uri, diagnostics: [] });
    markSoon();
  });
  connection.onDidSaveTextDocument(look);
  connection.onDidChangeWatchedFiles(look);

  const about =
    <Params extends { textDocument: { uri: string } }, Result>(
      answer: (document: Document, params: Params) => Result,
    ) =>
    (params: Params) => {
      const document = documents.get(params.textDocument.uri);
      return document ? answer(document, params) : null;
    };
  connection.onCompletion(
    about((one, { position }) => (one.file ? completionsAt(one, position) : schemaCompletions(one.text, position))),
  );
  connection.onCodeAction(about((one, { range }) => (one.file ? fixesIn(one, range) : [])));
  connection.onHover(
    about(async (one, { position }) => {
      const markdown = editor.capabilities.textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown) ?? true;
      const inlinePictures = editor.initializationOptions?.inlinePictures === true;
      return one.file ? hoverAt(one, position, { markdown, inlinePictures }) : null;
    }),
  );
  connection.onDefinition(about((one, { position }) => (one.file ? definitionAt(documents, one, position) : null)));
  connection.onReferences(about((one, { position }) => (one.file ? referencesAt(documents, one, position) : [])));
  connection.onDocumentSymbol(
    about((one) => {
      const symbols = one.file ? recordSymbols(one) : schemaSymbols(one.text);
      const takesTrees = editor.capabilities.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport;
      return takesTrees ? symbols : flattened(one.uri, symbols);
    }),
  );
  connection.onFoldingRanges(
    about((one) => {
      const folds = one.file ? recordFolds(one) : schemaFolds(schemaSymbols(one.text));
      return folds.slice(0, editor.capabilities.textDocument?.foldingRange?.rangeLimit);
    }),
  );
  const allColours = about((one) =>
    one.file && one.file.lineCount > MOST_LINES_COLOURED ? null : coloursOf(one, 0, Infinity),
  );
  connection.onRequest(SemanticTokensRequest.type, allColours);
  const someColours = about((one, { range }: SemanticTokensRangeParams) =>
    coloursOf(one, range.start.line, range.end.line),
  );
  connection.onRequest(SemanticTokensRangeRequest.type, someColours);
  connection.listen();
}
