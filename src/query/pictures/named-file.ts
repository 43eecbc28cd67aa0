import { homedir } from 'node:os';
import type { PictureArgument } from '../../../grammar/query-tree.js';
import { quoted } from '../../base/text.js';
import { type Content, contentOf, readContent } from '../../pictures/analysis/content.js';
import { explainFailure } from '../../pictures/decode/failures.js';
import { PathFinder } from '../../pictures/path-finder.js';
import type { QueryContext } from '../context.js';

/** What a query means by a name: a picture from memory, else a file from the current folder or the relation's. */
export async function readNamedFile(context: QueryContext, argument: PictureArgument): Promise<Content> {
  const { pictures = {}, readFiles = true } = context.inputs;
  const name = argument.value;
  if (Object.hasOwn(pictures, name)) return contentOf(pictures[name]!);
  if (!readFiles) {
    return context.fail(
      argument,
      `No picture named ${quoted(name)} came with the query, and files cannot be named here.`,
    );
  }
  // No shell expands a ~ inside a query.
  const expanded = name.replace(/^~(?=[\\/])/, homedir);
  for (const folder of [process.cwd(), context.folder]) {
    const lookup = new PathFinder(folder).lookUp(expanded);
    if (!lookup.found) continue;
    const content = readContent(lookup.path, Number(lookup.stats.size));
    return content.catch((error) => context.fail(argument, explainFailure(name, error).message));
  }
  const hint = /^\d+$/.test(name) ? ` For a record, write #${name}.` : '';
  return context.fail(argument, `There is no file ${quoted(name)} in the current folder or the relation's.${hint}`);
}
