import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratch } from '../support/scratch.js';
import { startEditor } from './editor.js';

export const SCHEMA = `# Works
Number unique
Title required
Maker type link "people" by "Code"
Part type link "." by "Number" role "parent"
Made type date
Status choices "on show" "in store"
Loan ( Borrower Year type integer )*
Subject*
Image type image
`;

export const STABLE = `%0 V 1
Number: A1
Title: Harbour 🌊 at Dusk
Maker: vale
Made: c. 1890
Subject: sea
Subject: Café

%0 V 2
Number: A2
Title: Mill
Part: A1
Maker: vale
Loan:
  Borrower: Town hall
  Year: 1999
Subject: sky
Subject: shore

%0 V 3
Number: A3
Title: Shore
Subject: shore
`;

/** Two linked relations, and a function that gives the path of a file of the first. */
export function catalog(files = {}) {
  const folder = scratch({
    'works/Schema': SCHEMA,
    'works/Stable': STABLE,
    'people/Schema': 'Code unique\nName role "title"\nNotes\n',
    'people/Stable': '%0 V 1\nCode: orr\nName: Bob Orr\n\n%0 V 2\nCode: vale\nName: Ánna Vale\n',
    ...files,
  });
  return (name = '') => join(folder, 'works', name);
}

export async function editorFor(options?) {
  const editor = await startEditor(options);
  onTestFinished(editor.quit);
  return editor;
}

/** Written apart from the server's own, to check that against. */
export function edited(text, { range, text: inserted, newText = inserted }) {
  const lines = text.split(/(?<=\n)/);
  const offset = ({ line, character }) => lines.slice(0, line).join('').length + character;
  return text.slice(0, offset(range.start)) + newText + text.slice(offset(range.end));
}
