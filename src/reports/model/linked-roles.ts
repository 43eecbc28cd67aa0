import { isCalled, KIND, LIFE } from '../../relation/roles.js';
import type { Attribute } from '../../schema/schema.js';
import { mayRepeat } from '../../schema/schema.js';
import type { Roles } from './defaults.js';
import type { Column, Columns } from './report-record.js';

/** Where the maker is a link, what a caption says of the maker's life is in the linked record. */
export function lifeBehindLink(columns: Columns, maker: Attribute | undefined): Partial<Roles> {
  const open = (maker && columns.targets.get(maker)?.columns.schema.all.filter((one) => !one.private)) ?? [];
  const found = Object.entries(LIFE).flatMap(([role, patterns]): [string, Column[]][] => {
    const [attribute] = patterns.flatMap((pattern) =>
      open.filter((one) => one.type !== 'group' && isCalled(one, pattern)),
    );
    return attribute ? [[role, [columns.find(`${maker!.path}.${attribute.path}`)]]] : [];
  });
  return Object.fromEntries(found);
}

/** The link to what a loan is of: by its name, or else the first that repeats and plays no other part. */
export function itemsLink(columns: Columns, { maker, recipient }: Pick<Roles, 'maker' | 'recipient'>): Column[] {
  const taken = [...maker, ...recipient].map(({ attribute }) => attribute);
  const links = columns.schema.all.filter((one) => one.link && !one.private && !one.role && !taken.includes(one));
  const link =
    links.find((one) => isCalled(one, /^(loaned|lent|art)?(object|item|work)s?$/)) ??
    links.find((one) => mayRepeat(one) && !isCalled(one, KIND));
  return link ? [columns.of(link)] : [];
}
