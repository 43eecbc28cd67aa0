import { QdbError } from '../base/errors.js';
import { pointAt } from '../base/point-at.js';
import type { SqliteError } from '../sqlite/engine.js';
import { TABLES_FOLLOW_SCHEMA } from './permissions.js';

/** What to do about SQLite's commonest complaints. The first that fits counts. */
const WAYS_OUT: readonly (readonly [RegExp, string])[] = [
  [/\u00a0/, 'There is a no-break space here, as in text copied from a web page. Type a plain one.'],
  [/^(?:near "|no such column: )[‘’“”]/, 'SQL needs straight quotes, not curly ones.'],
  [/^no such table: main\./, TABLES_FOLLOW_SCHEMA],
  [/^no such table/, '".tables" lists them.'],
  [/^no such column(?!.*\?$)/, '".schema" lists them.'],
  [/^near "-"/, 'A name with a hyphen needs double quotes: "my-books".'],
  [/^FOREIGN KEY|^NOT NULL.*\._parent$/, '_parent must be the _id of a row in the table above.'],
  [/^UNIQUE.*\._id$/, 'That number is taken: leave _id out to get a fresh one.'],
  [/because it is a view$/, 'Change the tables that it is made of.'],
  [
    /function (matches|distance|matched_\w+)\(\)$/,
    "It takes a relation, a record number and a query: ('books', _id, 'sea').",
  ],
];

/** SQLite's error, with a caret under its place, or else under the start of its statement. */
export function placed({ message, offset }: SqliteError, sql: Buffer, statementStart: number, firstLine: number) {
  const text = '\n'.repeat(firstLine - 1) + sql.toString();
  const near = firstLine - 1 + sql.toString('utf8', 0, statementStart + Math.max(0, offset)).length;
  const [, skipped = '', word = ''] = /^((?:\s|--.*)*)(\w*)/.exec(text.slice(near))!;
  const span = { start: near + skipped.length, end: near + skipped.length + word.length };
  const { line, column, excerpt } = pointAt(text, span);
  const wayOut = WAYS_OUT.find(([complaint]) => complaint.test(message))?.[1];
  const code = message.includes('constraint failed') ? 'data' : 'query';
  return new QdbError(code, `sql:${line}:${column}: ${message}${wayOut ? `. ${wayOut}` : ''}\n${excerpt}`, { span });
}
