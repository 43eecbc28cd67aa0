import type { FacetValue } from '../index.js';
import type { ApiLink } from './api.js';

/* The answers of the routes that count one attribute's values. docs/api.md describes them. */

export interface FacetValues {
  /** Of the values that hold the text that was asked for. */
  readonly total: number;
  readonly values: readonly FacetValue[];
  readonly links?: readonly ApiLink[] | undefined;
}

export interface Bar {
  /** Its ends, included, as a query spells them. */
  readonly from: string;
  readonly to: string;
  /** A record counts once for each of its values there. */
  readonly count: number;
  /** It is the first or the last, and also takes the few values that lie far out. */
  readonly isWider?: true;
}

export interface Histogram {
  /** In order and without gaps. */
  readonly bars: readonly Bar[];
}
