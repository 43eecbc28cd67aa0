import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import type { Reader } from '../query/reader.js';
import type { StoredRecord } from '../records/stored-record.js';
import { valuesAt } from '../records/values.js';
import type { Attribute } from '../schema/schema.js';
import { requiredAttribute } from '../schema/unknown-attribute.js';
import { LinkCalls } from './link-calls.js';

/** One value of a link. `title` and `record` are its target's, and are undefined if it leads nowhere. */
export interface FollowedLink {
  readonly key: string;
  readonly title: string | undefined;
  readonly record: StoredRecord | undefined;
}

/** The link of that name, if the relation that it leads to can be reached. */
async function usableLink(reader: Reader, name: string): Promise<Attribute> {
  await reader.readSchema();
  const attribute = requiredAttribute(reader.schema, name);
  if (!attribute.link) throw new QdbError('usage', `${quoted(name)} is not a link.`);
  const target = await new LinkCalls(reader).target(attribute.path);
  if (typeof target === 'string') throw new QdbError('not-found', target);
  return attribute;
}

/** It comes from the resolver, and so is in the same view. */
export async function targetReader<Kind extends Reader>(reader: Kind, name: string): Promise<Kind> {
  const { relation } = (await usableLink(reader, name)).link!;
  return relation === '.' ? reader : ((await reader.related.open(reader, relation)) as Kind);
}

export async function follow(
  reader: Reader,
  records: readonly StoredRecord[],
  name: string,
): Promise<FollowedLink[][]> {
  const link = await usableLink(reader, name);
  const keys = records.map(({ values }) => valuesAt(values, link));
  const distinct = [...new Set(keys.flat())];
  const found = await new LinkCalls(reader).records(link.path, distinct);
  const followed = new Map(
    distinct.map((key, at) => [key, { key, title: found[at]?.title, record: found[at]?.record }]),
  );
  return keys.map((own) => own.map((key) => followed.get(key)!));
}
