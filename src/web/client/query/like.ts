import type { PictureArgument } from '../../../../grammar/query-tree.js';
import { quoteForQuery } from '../../../../grammar/quotes.js';
import { type Box, parseBox } from '../../../schema/region.js';
import type { PictureTerm } from './terms.js';

/** A `like(…)` as its controls see it. */
export interface Like {
  /** `#17`, `#17.2`, `#17/boat`, or the name of a file. */
  readonly subject: string;
  readonly isFile?: boolean;
  readonly scope?: string | undefined;
  readonly box?: Box | undefined;
  /** Empty for the default blend. */
  readonly weights?: ReadonlyMap<string, number>;
  /** What no control sets, such as `top=50`. */
  readonly rest?: readonly string[];
}

export function boxText({ x, y, width, height }: Box): string {
  return [x, y, width, height].join();
}

export function recordSubject(id: number, picture = 1, region?: string): string {
  return `#${id}${picture > 1 ? `.${picture}` : ''}${region === undefined ? '' : `/${region}`}`;
}

export function readRecordSubject({ subject, isFile }: Like) {
  const [, id, picture, region] = (!isFile && /^#(\d+)(?:\.(\d+))?(?:\/(.+))?$/s.exec(subject)) || [];
  return id === undefined ? undefined : { id: Number(id), picture: picture ? Number(picture) : undefined, region };
}

export function argumentText({ name, value, quoted, percent }: PictureArgument): string {
  const parts = [quoted ? quoteForQuery(value) : value, percent === undefined ? '' : `${percent}%`];
  return (name === undefined ? '' : `${name}=`) + parts.filter(Boolean).join(' ');
}

export function isBound({ name }: PictureArgument): boolean {
  return /^(top|within)$/i.test(name ?? '');
}

export function readLike(term: PictureTerm | undefined): Like | undefined {
  const [first, ...others] = term?.node.verb === 'like' ? term.node.arguments : [];
  if (!first) return undefined;
  const weights = new Map<string, number>();
  const rest: string[] = [];
  let box: Box | undefined;
  for (const argument of others) {
    const { name, value, percent } = argument;
    const key = (name ?? value).toLowerCase();
    if (key === 'box') box = parseBox(value);
    else if (isBound(argument) || key === 'mask') rest.push(argumentText(argument));
    else weights.set(key, percent !== undefined ? percent / 100 : name === undefined ? 1 : Number(value) || 0);
  }
  const isFile = first.quoted || !first.value.startsWith('#');
  return { subject: first.value, isFile, scope: term?.scope, box, weights, rest };
}

export function likeText({ subject, isFile, scope, box, weights = new Map(), rest = [] }: Like): string {
  const slash = subject.indexOf('/') + 1;
  const isPlain = slash === 0 || /^[\p{L}\p{N}_-]+$/u.test(subject.slice(slash));
  const record = isPlain ? subject : subject.slice(0, slash) + quoteForQuery(subject.slice(slash));
  const parts = [
    isFile ? quoteForQuery(subject) : record,
    ...(box ? [`box=${quoteForQuery(boxText(box))}`] : []),
    ...[...weights].filter(([, weight]) => weight > 0).map(([name, weight]) => `${name}=${Number(weight.toFixed(2))}`),
    ...rest,
  ];
  return `${scope ? `${scope}:` : ''}like(${parts.join(', ')})`;
}
