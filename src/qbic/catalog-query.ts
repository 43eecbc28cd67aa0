import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import { checkedParameters, type FeatureParameters, featureParametersToString } from './parameters.js';

/** A QBIC query. It has one example: a `key`, a `picture` or a `picker` string; or only `keywords`. It names no file. */
export interface CatalogQuery {
  /** Each as `Class:W=weight:O=pass`, or as an object. With a sampler, by default that sampler's feature. */
  readonly features?: readonly (string | FeatureParameters)[] | undefined;
  /** A picture or sub-part of the catalog, or of `sampler`. */
  readonly key?: string | undefined;
  readonly sampler?: string | undefined;
  /** The content of a picture file. */
  readonly picture?: Uint8Array | undefined;
  /** `Dwidth,height:Rx,y,width,height,R,G,B:R…` */
  readonly picker?: string | undefined;
  /** The content of a picture file of the example's size. Only what is not black in it counts. */
  readonly mask?: Uint8Array | undefined;
  /** For `QbTextFeatureClass`; by default those of the example. */
  readonly keywords?: string | undefined;
  /** The keys to stay within. */
  readonly within?: readonly string[] | undefined;
  /** Compares with the sub-parts of the pictures, each picture counting by its nearest. */
  readonly parts?: boolean | undefined;
  /** 20 by default; `Infinity` for all. */
  readonly limit?: number | undefined;
}

const PREFIX = 'qbic1:';

const isText = (value: unknown) => typeof value === 'string';
const isTextList = (value: unknown) => Array.isArray(value) && value.every(isText);
const isBase64 = (value: unknown) => isText(value) && !/[^A-Za-z0-9+/=]/.test(value);

/** What each member has to be in the string. */
const MEMBERS: Record<keyof CatalogQuery, (value: unknown) => boolean> = {
  features: isTextList,
  key: isText,
  sampler: isText,
  picture: isBase64,
  picker: isText,
  mask: isBase64,
  keywords: isText,
  within: isTextList,
  parts: (value) => typeof value === 'boolean',
  limit: (value) => value === 'all' || (Number.isInteger(value) && (value as number) >= 0),
};

/** A whole query on one line, its pictures included, for a client to send to a server. */
export function catalogQueryToString({ features, picture, mask, limit, ...rest }: CatalogQuery): string {
  const encoded = (bytes: Uint8Array | undefined) => bytes && Buffer.from(bytes).toString('base64');
  const members = {
    features: features?.map((feature) => featureParametersToString(checkedParameters(feature))),
    ...rest,
    limit: limit === Number.POSITIVE_INFINITY ? 'all' : limit,
    picture: encoded(picture),
    mask: encoded(mask),
  };
  return PREFIX + JSON.stringify(members, Object.keys(MEMBERS));
}

/** The opposite of `catalogQueryToString`. The features come back as objects. */
export function catalogQueryFromString(text: string): CatalogQuery {
  const refuse = (problem: string) =>
    new QdbError(
      'usage',
      `This is no query string: ${problem}. Make one with catalogQueryToString or QbQBE --print-query.`,
    );
  const line = text.trim();
  if (!line.startsWith(`${PREFIX}{`)) throw refuse(`it does not start with ${PREFIX}{`);
  let members: Record<string, unknown>;
  try {
    members = JSON.parse(line.slice(PREFIX.length));
  } catch {
    throw refuse('it is damaged or cut short');
  }
  for (const [name, value] of Object.entries(members)) {
    if (!Object.hasOwn(MEMBERS, name)) throw refuse(`${quoted(name)} is no part of a query`);
    if (!MEMBERS[name as keyof CatalogQuery](value)) throw refuse(`its ${quoted(name)} is malformed`);
    if (name === 'features') members[name] = (value as string[]).map(checkedParameters);
    if (name === 'picture' || name === 'mask') members[name] = new Uint8Array(Buffer.from(value as string, 'base64'));
  }
  return { ...members, ...(members.limit === 'all' && { limit: Number.POSITIVE_INFINITY }) };
}
