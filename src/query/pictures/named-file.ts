import type { PictureArgument } from '../../../grammar/query-tree.js';
import { messageOf } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import type { Content } from '../../pictures/analysis/content.js';
import type { Arguments } from './arguments.js';

/** What a query means by a name: a picture from memory, else a file from the current folder or the relation's. */
export async function readNamedFile(args: Arguments, argument: PictureArgument): Promise<Content> {
  const { context } = args;
  const { folder, tools } = await context.pictures();
  const { contentOf, readTypedPath } = await args.at(argument, tools.analysis);
  const { pictures = {}, readFiles = true } = context.inputs;
  const name = argument.value;
  if (Object.hasOwn(pictures, name)) return contentOf(pictures[name]!);
  if (!readFiles) {
    return context.fail(
      argument,
      `No picture named ${quoted(name)} came with the query, and files cannot be named here.`,
    );
  }
  const content = await readTypedPath(folder, name).catch((error) => context.fail(argument, messageOf(error)));
  if (content) return content;
  const hint = /^\d+$/.test(name) ? ` For a record, write #${name}.` : '';
  return context.fail(argument, `There is no file ${quoted(name)} in the current folder or the relation's.${hint}`);
}
