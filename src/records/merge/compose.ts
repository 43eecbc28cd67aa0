import { LINE_FEED } from '../lines.js';
import type { Side } from './pairing.js';
import type { Merged } from './rules.js';
import type { Versions } from './version.js';

/** The blank lines between two paragraphs in one version, if they are neighbours there. */
function gapIn(versions: Versions, side: keyof Versions, before: Merged, after: Merged | undefined) {
  const nextStart = after ? after[side]?.start : versions[side].bytes.length;
  return before[side] && before[side].next === nextStart ? before[side].gap : undefined;
}

/** The file that holds these paragraphs, with the blank lines, line ends and encoding that the sides had. */
export function compose(versions: Versions, merged: readonly Merged[]): Uint8Array {
  const onlyTheySavedAnew = versions.ours.form === versions.base.form && versions.theirs.form !== versions.base.form;
  const side: Side = onlyTheySavedAnew || versions.ours.bytes.length === 0 ? 'theirs' : 'ours';
  const model = versions[side];
  const pieces = [model.bytes.subarray(0, model.paragraphs[0]?.start ?? 0)];
  for (const [index, paragraph] of merged.entries()) {
    const { taken, text, ours, theirs, [side]: own } = paragraph;
    const after = merged[index + 1];
    const isOwn = text === undefined && own !== undefined && (taken === own || taken!.equals(own));
    const lines = isOwn ? own.bytes : model.encode(text ?? taken!.header + taken!.body, [theirs, ours]);
    pieces.push(lines);
    if (after && lines.at(-1) !== LINE_FEED) pieces.push(model.encode('\n'));

    const [was, our, their] = (['base', 'ours', 'theirs'] as const).map((one) =>
      gapIn(versions, one, paragraph, after),
    );
    const gap = (our === was ? (their ?? our) : (our ?? their)) ?? (after ? '\n' : '');
    // Only a `%0` line parts two records without a blank line.
    const fuses = gap === '' && after && !/^\s*%0\s/.test(after.text ?? (after.taken!.header || after.taken!.body));
    if (!fuses && gap === (side === 'ours' ? our : their)) pieces.push(model.bytes.subarray(own!.end, own!.next));
    else pieces.push(model.encode(fuses ? '\n' : gap));
  }
  return model.file(pieces);
}
