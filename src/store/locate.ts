import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import { QdbError, unlessMissing } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { NAMES } from '../reading/names.js';

export function isRelation(folder: string): boolean {
  return unlessMissing(() => statSync(join(folder, NAMES.schema)))?.isFile() ?? false;
}

/** Editors add `.txt` to a name unasked. */
function withoutSchema(folder: string): string {
  const near = readdirSync(folder).find((file) => file !== NAMES.schema && /^schema(\.txt)?$/i.test(file));
  return near
    ? `Rename its ${near} to ${NAMES.schema}.`
    : `It has no ${NAMES.schema} file; "qdb new ${folder}" makes one.`;
}

/** The folder of a relation, named by its path or else looked up in the folders of `QDDBDIRS`. */
export function locateRelation(name: string): string {
  const folders = isAbsolute(name) ? [] : (process.env.QDDBDIRS ?? '').split(delimiter).filter(Boolean);
  const candidates = [name, ...folders.map((folder) => join(folder, name))];
  const found = candidates.find(isRelation);
  if (found !== undefined) return found;

  if (existsSync(name)) {
    const wayOut = isRelation(dirname(name))
      ? `Name its folder, ${dirname(name)}.`
      : statSync(name).isDirectory()
        ? withoutSchema(name)
        : `To make one of this file: qdb import NEW_RELATION ${name}`;
    throw new QdbError('not-found', `${name} is not a relation. ${wayOut}`);
  }
  const neighbours = candidates.flatMap((candidate) => {
    const parent = dirname(candidate);
    return (unlessMissing(() => readdirSync(parent)) ?? []).filter((other) =>
      existsSync(join(parent, other, NAMES.schema)),
    );
  });
  const places = folders.length > 0 ? `here or in QDDBDIRS (${folders.join(delimiter)})` : `at ${resolve(name)}`;
  const wayOut = didYouMean(basename(name), neighbours) || ` "qdb new ${name}" creates it.`;
  throw new QdbError('not-found', `There is no relation "${name}" ${places}.${wayOut}`);
}
