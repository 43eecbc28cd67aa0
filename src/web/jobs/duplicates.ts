import { QdbError } from '../../base/errors.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import type { KeepOne, SeenPicture } from '../../relation/pictures/keep-one.js';
import type { Copy, Duplicates } from '../duplicates-api.js';
import { type JobContext, json } from './messages.js';
import { readBody } from './read-body.js';
import { viewsOf, type Window } from './views.js';

/** Thousands of records may share one stand-in picture. */
const MOST_IN_A_GROUP = 50;

export async function duplicates(context: JobContext, { limit, offset }: Window): Promise<string> {
  const { relation } = context;
  const calls = await relation[INTERNAL].duplicates();
  const { groups: all, leftOut, different, areDifferent } = await calls.find();
  const groups: Duplicates['groups'][number][] = [];
  for (const group of all.slice(offset, offset + limit)) {
    const shown = group.slice(0, MOST_IN_A_GROUP);
    const names = shown.map(calls.nameOf);
    const members: Copy[] = [];
    for (const [at, copy] of shown.entries()) {
      const [record, name] = [await relation.get(copy.id), names[at]!];
      if (!record) continue;
      const [view] = await viewsOf(context, [record]);
      const differsFrom = [...new Set(names)].filter((other) => areDifferent(name, other));
      const { picture, page } = copy;
      members.push({ record: view!, picture, page, name, file: await calls.fileOf(copy), differsFrom });
      context.keepAlive();
    }
    groups.push({ size: group.length, members });
  }
  return json<Duplicates>({ total: all.length, groups, leftOut, different });
}

const refuse = (what: string) => new QdbError('usage', `In the body, ${what}.`);

function setsIn(body: Uint8Array): string[][] {
  const { sets } = readBody(body, '{"sets": [["a.jpg", "b.jpg"]]}');
  const isSet = (set: unknown) =>
    Array.isArray(set) && set.length > 1 && set.every((name) => typeof name === 'string' && name.trim() !== '');
  if (Array.isArray(sets) && sets.every(isSet)) return sets;
  throw refuse('"sets" must be a list of lists, each of two or more names of pictures');
}

export async function markDifferent({ relation }: JobContext, body: Uint8Array): Promise<void> {
  await (await relation[INTERNAL].duplicates()).markDifferent(setsIn(body));
}

export async function unmarkDifferent({ relation }: JobContext, body: Uint8Array): Promise<void> {
  await (await relation[INTERNAL].duplicates()).unmarkDifferent(setsIn(body));
}

function isSeenPicture(given: unknown): given is SeenPicture {
  const { id, version, picture } = (given ?? {}) as Record<string, unknown>;
  return Number.isInteger(id) && Number.isInteger(picture) && typeof version === 'string';
}

/** A record's pictures, each with whether the public view has it. */
async function picturesIn(relation: JobContext['relation'], id: number) {
  const record = await relation.get(id);
  if (!record) return [];
  const isKeptBack = (await relation[INTERNAL].keptBack([id])).length > 0;
  return (await relation[INTERNAL].pictures([record]))[0]!.map(({ attribute, path }) => ({
    path,
    isPublic: !isKeptBack && !relation.schema.find(attribute)[0]!.private,
  }));
}

export async function keepOne({ relation, warnings }: JobContext, body: Uint8Array): Promise<string> {
  const {
    keep,
    remove,
    records = 'keep',
    into,
  } = readBody(body, '{"keep": {…}, "remove": [{…}], "records": "combine"}');
  if (!isSeenPicture(keep) || !Array.isArray(remove) || !remove.every(isSeenPicture)) {
    throw refuse('"keep" must be {"id", "version", "picture"}, and "remove" a list of such');
  }
  if (!['combine', 'delete', 'keep'].includes(records as string)) {
    throw refuse('"records" must be "combine", "delete" or "keep"');
  }
  const before = [];
  for (const { id, picture } of [keep, ...remove]) before.push((await picturesIn(relation, id))[picture - 1]);
  await (await relation[INTERNAL].duplicates()).keepOne({ keep, remove, records, into } as KeepOne);
  // The largest copy is often a private master, and the others what visitors see of it.
  const kept = before[0]!.path;
  const after = await picturesIn(relation, (into as number | undefined) ?? keep.id);
  const isLost = before.some((one) => one?.isPublic) && !after.some(({ path, isPublic }) => isPublic && path === kept);
  const lost = isLost ? [`The kept copy, ${kept}, is not public, so visitors no longer see this picture.`] : [];
  return json({ warnings: [...warnings, ...lost] });
}
