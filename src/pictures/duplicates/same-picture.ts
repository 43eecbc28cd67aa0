import { GREY_SIDE } from '../features/fingerprint.js';
import { improve } from './align.js';
import { cropOf, stretchOf, warpIfUncropped } from './framing.js';
import { coreKeyDistance } from './keys.js';
import { type Facts, factsOf, Miniature, subjectShare } from './miniature.js';
import { clashingShare, colorMismatch, coreMismatch, edgeMismatch } from './mismatch.js';
import { NO_WARP, pull, type Warp } from './warp.js';

/** The most that copies differ in each way. They were set on altered copies of photographs, objects, pages and scans. */
const MOST = {
  edges: 0.1,
  core: 0.2,
  colors: 0.3,
  clashing: 0.08,
  crop: 0.27,
  stretch: 0.06,
  tilt: 0.06,
  /** In grey levels: the darkest and the lightest place may each change by this much. */
  brightening: 75,
  contrast: 1.8,
};

/** Most pairs are no copies, and are given up as soon as that shows: these bound the steps before the last. */
const MOST_COLORS_UNALIGNED = 0.42;
const MOST_COARSE_EDGES = [1, 0.7, 0.45, 0.3];

/** Below this share of its picture a subject has few pixels, and many others look like it. */
const SMALL_SUBJECT = 0.3;

/** The share of each side that a second try leaves out. A scan's border lies there, and trimming it upsets the fit. */
const RIM = 1 / 16;
/** That try is made only for subjects that fill their pictures, and whose cores have keys this near. */
const [FILLING, MOST_CORE_KEYS_APART] = [0.7, 150];

/** The grey level of the darkest that printing inks reach. */
const INK = 35;

/** Two fingerprints, of which `a` is turned, and the share of each side to leave out. */
interface Pair {
  readonly a: Uint8Array;
  readonly b: Uint8Array;
  readonly turn: number;
  readonly own: Facts;
  readonly other: Facts;
  readonly rim: number;
}

const first = new Miniature();
const second = new Miniature();
const pulled = new Float32Array(GREY_SIDE ** 2);
const pulledColors = new Miniature();

/** Whether `a`, turned by `turn`, and `b` are fingerprints of the same picture. */
export function isSamePicture(a: Uint8Array, b: Uint8Array, turn: number): boolean {
  const own = factsOf(a, turn);
  const other = factsOf(b, 0);
  const isFilling = Math.min(subjectShare(own), subjectShare(other)) > FILLING;
  // The darkest place may have been a border that the copy has lost.
  if (!haveLikeTones(own, other) && !(isFilling && haveLikeTones(own.core, other.core))) return false;
  first.loadColors(a, turn);
  second.loadColors(b, 0);
  if (colorMismatch(first, second) > MOST_COLORS_UNALIGNED) return false;

  first.loadCoarse(a, turn);
  second.loadCoarse(b, 0);
  if (canBeAligned({ a, b, turn, own, other, rim: 0 })) return true;
  const mayBeTrimmed = isFilling && coreKeyDistance(a, b, turn) <= MOST_CORE_KEYS_APART;
  return mayBeTrimmed && canBeAligned({ a, b, turn, own, other, rim: RIM });
}

function canBeAligned(pair: Pair): boolean {
  const { a, b, turn, own, other, rim } = pair;
  const uncropped = warpIfUncropped(own, other);
  const fit = coarseMismatchAt(uncropped, rim);
  const rough = alignRoughly(uncropped, fit, rim);
  if (rough === undefined && fit > MOST.edges) return false;
  first.loadFine(a, turn);
  second.loadFine(b, 0);
  // A disc or a stripe fits in many ways, so aligning can drift away from the true one. Try that first.
  const isLikelyUncropped = fit <= MOST.edges && stretchOf(own, other, uncropped) <= MOST.stretch;
  if (isLikelyUncropped && agreeAt(uncropped, pair)) return true;
  return rough !== undefined && agreeAt(refine(refine(rough, rim), rim), pair);
}

/** Whether the two loaded miniatures agree when aligned by this warp. */
function agreeAt(warp: Warp, { own, other, turn, rim }: Pair): boolean {
  if (Math.abs(warp.tilt) > MOST.tilt) return false;
  const crop = cropOf(own, other, warp);
  const stretch = stretchOf(own, other, warp);
  // A copy may have been squeezed into a square, but then it was not also cropped or turned.
  const isSqueezed = crop < 0.02 && turn === 0 && stretch < 0.8;
  if (!(crop <= MOST.crop && (stretch <= MOST.stretch || isSqueezed))) return false;

  pull(second.fine, warp, pulled, rim);
  pull(second.blue, warp, pulledColors.blue.levels);
  pull(second.red, warp, pulledColors.red.levels);
  if (clashingShare(first, pulledColors) > MOST.clashing) return false;
  const edges = edgeMismatch(first.fine, pulled) / MOST.edges;
  const colors = (slack?: number) => colorMismatch(first, pulledColors, slack) / MOST.colors;
  if (Math.max(subjectShare(own), subjectShare(other)) > SMALL_SUBJECT) {
    return Math.hypot(edges, colors()) <= 1 && coreMismatch(first.fine, pulled, own) <= MOST.core;
  }
  // On a ground that is as light as it was, even a faint change of colour belongs to the subject.
  const slack = Math.abs(own.lightest - other.lightest) < 4 ? 2 : undefined;
  return Math.hypot(1.25 * edges, 1.5 * colors(slack), crop / MOST.crop, ownShading(own, other)) <= 1;
}

function haveLikeTones(a: Facts['core'], b: Facts['core']): boolean {
  const contrast = (a.lightest - a.darkest + 4) / (b.lightest - b.darkest + 4);
  const change = Math.max(Math.abs(a.darkest - b.darkest), Math.abs(a.lightest - b.lightest));
  return change <= MOST.brightening && contrast <= MOST.contrast && contrast >= 1 / MOST.contrast;
}

/** Brightening changes a subject and its ground together. This is 1 where they changed too differently for that. */
function ownShading(a: Facts, b: Facts): number {
  const [dim, bright] = a.lightest + a.darkest <= b.lightest + b.darkest ? [a, b] : [b, a];
  const lightened = bright.lightest - dim.lightest;
  // Between a factor and an added amount; or more, if the lightest could go no further.
  const least = (lightened * dim.darkest) / (dim.lightest + 1);
  const most = bright.lightest >= 250 ? lightened + 40 : lightened;
  const change = Math.max(INK, bright.darkest) - Math.max(INK, dim.darkest);
  return Math.max(0, (bright.darkest > INK ? least : 0) - change - 8, change - most - 8) / 25;
}

function coarseMismatchAt(warp: Warp, rim: number): number {
  pull(second.coarse, warp, pulled, rim);
  return edgeMismatch(first.coarse, pulled);
}

/** Starts from the windows laid on each other, or the whole pictures, whichever fits better. */
function alignRoughly(uncropped: Warp, fit: number, rim: number): Warp | undefined {
  const { scaleX, scaleY, shiftX, shiftY } = uncropped;
  const differ = Math.max(Math.abs(scaleX - 1), Math.abs(scaleY - 1), Math.abs(shiftX), Math.abs(shiftY)) > 0.05;
  let warp = differ && fit < coarseMismatchAt(NO_WARP, rim) ? uncropped : NO_WARP;
  for (const most of MOST_COARSE_EDGES) {
    if (coarseMismatchAt(warp, rim) > most) return undefined;
    warp = improve(warp, first.coarse, pulled);
  }
  return warp;
}

function refine(warp: Warp, rim: number): Warp {
  pull(second.fine, warp, pulled, rim);
  return improve(warp, first.fine, pulled);
}
