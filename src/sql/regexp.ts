import type { RE2JS } from 're2js';
import { loadRegexCompiler } from '../base/regex.js';
import type { Database } from '../sqlite/database.js';
import type { SqlValue } from '../sqlite/engine.js';

/** The expressions may come from the rows, so only so many are kept compiled. */
const MOST_KEPT = 64;

/** A blob is a number that SQLite's own types cannot hold. */
const textOf = (value: SqlValue) => (value instanceof Uint8Array ? Buffer.from(value).toString() : String(value));

/** SQLite turns `X REGEXP Y` into `regexp(Y, X)`, and leaves that function to us. */
export async function defineRegexp(database: Database): Promise<void> {
  const compile = await loadRegexCompiler();
  const compiled = new Map<string, RE2JS>();
  database.define('regexp', 2, (pattern, value) => {
    if (pattern === null || value === null) return null;
    const source = textOf(pattern!);
    if (!compiled.has(source)) {
      if (compiled.size === MOST_KEPT) compiled.clear();
      compiled.set(source, compile(source));
    }
    return compiled.get(source)!.test(textOf(value!));
  });
}
