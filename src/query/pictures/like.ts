import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { type Example, exampleOfRecord, exampleOfSubject } from '../../pictures/examples.js';
import type { Blend, KnownFeature } from '../../pictures/known-features.js';
import type { PictureIndex } from '../../pictures/picture-index.js';
import type { Attribute } from '../../schema/schema.js';
import { type Arguments, weightOf } from './arguments.js';
import { findExample, readExample } from './example.js';

export interface Likeness extends Example {
  readonly blend: Blend;
  /** The slot of the record that the example is from. */
  readonly slot?: number;
}

/** Reads `like(…)`, and analyses its example. */
export async function readLike(
  args: Arguments,
  index: PictureIndex,
  searched: readonly Attribute[],
): Promise<Likeness> {
  const { context } = args;
  const named = await readExample(args);
  const blend = readWeights(args, index) ?? index.features.defaultBlend(context.snapshot.schema, searched);
  const features = [...blend.keys()];
  const { record, read } = await findExample(args, index, named);
  const example = await args.at(args.node, async () =>
    record && !named.part
      ? exampleOfRecord(index, context.snapshot, record.slot, record.picture, features)
      : exampleOfSubject(index, await read(), features),
  );
  return { blend, ...(record && { slot: record.slot }), ...example };
}

/** Undefined where no feature is named. */
function readWeights(args: Arguments, { features }: PictureIndex): Blend | undefined {
  const { context } = args;
  const weights = new Map<KnownFeature, number>();
  for (const argument of args.take(() => true)) {
    const name = argument.name ?? argument.value;
    if (name.startsWith('#') || (argument.quoted && !features.find(name) && argument.name === undefined)) {
      context.fail(argument, 'like() takes one example. For two, write like(#17) and like(#90), or join them by "or".');
    }
    const option = argument.name === undefined ? '' : didYouMean(name, ['top', 'within', 'page', 'box', 'mask']);
    const feature =
      features.find(name) ??
      context.fail(argument, option ? `Unknown option ${quoted(name)}.${option}` : features.unknown(name));
    const weight = weightOf(argument, feature.name, context);
    if (weights.has(feature)) context.fail(argument, `The feature ${feature.name} is named twice. Keep one.`);
    weights.set(feature, weight);
  }
  if (weights.size === 0) return undefined;
  const blend = new Map([...weights].filter(([, weight]) => weight > 0));
  return blend.size > 0 ? blend : context.fail(args.node, 'Every weight is 0. Give at least one feature more.');
}
