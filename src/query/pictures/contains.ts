import { counted, quoted } from '../../base/text.js';
import { MOST_DISTANCE } from '../../pictures/details/check.js';
import { SIDES } from '../../pictures/details/feature.js';
import { DetailSearch } from '../../pictures/details/search.js';
import type { PictureIndex } from '../../pictures/picture-index.js';
import type { PicturePlace } from '../../pictures/picture-match.js';
import type { Attribute } from '../../schema/schema.js';
import type { PictureTerm } from '../picture-term.js';
import type { Arguments } from './arguments.js';
import { findExample, readExample } from './example.js';

const USAGE = 'contains:"crop.jpg", contains:#17/boat or contains:(#17, box="120,80,200,160", loose)';
/** An example with fewer keypoints is often missed; one with fewer than the second number, now and then. */
const FEW_KEYPOINTS = { always: 40, withoutHits: 160 };

/** Reads `contains:…`, and finds its example's keypoints. The check bounds the term, whatever `within` allows. */
export async function compileContains(
  args: Arguments,
  index: PictureIndex,
  attributes: readonly Attribute[],
  within = Infinity,
): Promise<PictureTerm> {
  const { snapshot } = args.context;
  const named = await readExample(args);
  const isLoose = args.take(({ name, value }) => name === undefined && value.toLowerCase() === 'loose').length > 0;
  args.refuseTheRest(USAGE);
  const example = await findExample(args, index, named);
  const picture = await args.at(args.node, async () => {
    const { source, part, name } = await example.read();
    return (await index.tools.analysis()).decodePicture(source, part, name, SIDES.example);
  });
  const search = new DetailSearch(index, picture);
  const most = isLoose ? MOST_DISTANCE.loose : MOST_DISTANCE.strict;
  const places = new Map<number, PicturePlace>();
  const [passed, nearMisses] = [new Set<number>(), new Set<number>()];
  return {
    within: Math.min(within, most),
    ...(example.record && { example: example.record.slot }),
    locate: async () => places,
    async measure(records, _, read) {
      const distances = new Float32Array(snapshot.slotCount).fill(Infinity);
      for (const [slot, { distance, ...place }] of await search.among({ snapshot, attributes, records })) {
        places.set(slot, place);
        distances[slot] = distance;
        if (slot !== example.record?.slot) (distance <= most ? passed : nearMisses).add(slot);
      }
      return read(distances);
    },
    warnings() {
      const name = named.subject.quoted ? quoted(named.subject.value) : named.subject.value;
      const enough = passed.size > 0 ? FEW_KEYPOINTS.always : FEW_KEYPOINTS.withoutHits;
      const warnings = [];
      if (search.keypoints < enough) {
        warnings.push(
          `The detail from ${name} is small or plain (${counted(search.keypoints, 'keypoint')}), so pictures that ` +
            'hold it may be missed. Take a larger or busier part, or try like().',
        );
      }
      if (passed.size === 0 && nearMisses.size > 0) {
        warnings.push(
          `Something much like the detail from ${name} is in ${counted(nearMisses.size, 'record')}, but it is not the ` +
            'same all over. To get those too, add the word loose, as in contains:("crop.jpg", loose).',
        );
      }
      return warnings;
    },
  };
}
