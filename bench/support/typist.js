// Opens a relation's Stable in the language server, types in its first record, and asks what an editor would.
import { join } from 'node:path';
import { span, startEditor } from '../../test/lsp/editor.js';

const editor = await startEditor();
const stable = editor.open(join(process.cwd(), process.argv[2], 'Stable'));
await stable.marks();
stable.change({ range: span(2, 6), text: 'o' });
await stable.marks();
for (const what of ['completion', 'hover', 'definition']) await stable.at(what, 2, 7);
await stable.ask('references', { position: { line: 1, character: 7 }, context: { includeDeclaration: true } });
for (const what of ['documentSymbol', 'foldingRange', 'semanticTokens/full']) await stable.ask(what);
await editor.quit();
