import { QdbError } from '../base/errors.js';
import { keyAttribute, type Schema } from './schema.js';

/** What `link:people` or `link:people:Code` says, as `--type` takes it. */
export function readLinkType(type: string): { relation: string; key: string | undefined } | undefined {
  const [, relation, key] = /^link:(.+?)(?::([^:/\\]+))?$/.exec(type) ?? [];
  return relation === undefined ? undefined : { relation, key };
}

/** The name of the key for a new link: the one that was asked for, or else the target's only unique attribute. */
export function chosenKey(relation: string, target: Schema, asked: string | undefined): string {
  const uniques = target.all.filter(({ unique }) => unique).map(({ path }) => path);
  const key = keyAttribute(target, asked ?? uniques[0] ?? '');
  if (typeof key !== 'string' && (asked !== undefined || uniques.length === 1)) return key.path;
  const wayOut =
    uniques.length > 0
      ? `Name the key, as in ${uniques.map((path) => `link:${relation}:${path}`).join(' or ')}.`
      : `Mark one as "unique" in its Schema, or import it with --key.`;
  const problem = asked !== undefined ? key : `it has ${uniques.length > 0 ? 'several' : 'none'}`;
  throw new QdbError(
    'usage',
    `A link to ${relation} needs a unique attribute there as its key, but ${problem}. ${wayOut}`,
  );
}
