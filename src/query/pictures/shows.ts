import { isHosted, type KnownFeature } from '../../pictures/known-features.js';
import { likenessTo } from '../../pictures/measure.js';
import type { PictureIndex } from '../../pictures/picture-index.js';
import { plainSentence, type SentenceFeature, vectorOfSentence } from '../../pictures/sentences.js';
import type { Attribute } from '../../schema/schema.js';
import type { PictureTerm } from '../picture-term.js';
import { type Arguments, weightOf } from './arguments.js';

const USAGE = 'shows:"a harbour" or shows:("a harbour, at night", top=20, weight=2)';
/**
 * The cosine of a sentence and a picture is about 0 if they are unrelated, and hardly ever passes this. It is
 * stretched to the distances of the other picture terms, from 1 down to 0, so that they can be joined.
 */
const BEST_COSINE = 0.25;

function readsSentences(feature: KnownFeature): feature is SentenceFeature {
  return isHosted(feature) && feature.describeSentence !== undefined;
}

/** Reads `shows:…`, and gets its sentence's vector. */
export async function compileShows(
  args: Arguments,
  index: PictureIndex,
  attributes: readonly Attribute[],
): Promise<Pick<PictureTerm, 'measure' | 'locate'>> {
  const { context, node } = args;
  const { snapshot } = context;
  const subject = args.subject('a sentence, such as "a harbour",');
  // In `like` a weight goes by its feature's name, so that works here too.
  const weighing = args.option('weight') ?? args.option('meaning');
  const weight = weighing ? weightOf(weighing, 'weight', context) : 1;
  if (weight === 0) context.fail(weighing!, 'With a weight of 0 every picture would match alike. Give more.');
  args.refuseTheRest(USAGE);
  const sentence = plainSentence(subject.value);
  if (!subject.quoted && /^#\d/.test(sentence)) {
    context.fail(
      subject,
      `shows: takes a sentence. For pictures like a record's, write like(${subject.value}, meaning).`,
    );
  }
  const isPlain = subject.quoted || (subject.percent === undefined && !/^\/|\*$/.test(sentence));
  if (sentence === '' || !isPlain) context.fail(subject, `shows: takes a sentence in quotes. Write it as ${USAGE}.`);

  const feature = index.features.find('meaning');
  if (!feature)
    return context.fail(node, 'shows: needs a model, and none can be run here. Search by words or by like().');
  if (!readsSentences(feature)) {
    return context.fail(node, 'shows: needs the feature meaning, but one of your own has that name. Rename yours.');
  }
  const { vector, isCut } = await args.at(node, () => vectorOfSentence(index.tables.cache, feature, sentence));
  if (isCut) {
    const warn = context.inputs.onWarning ?? index.reporter.warn;
    warn('The sentence of shows: is too long, and its end was left out. The model reads about 50 English words.');
  }

  // Half the feature's distance is 1 minus the cosine.
  const measures = [likenessTo(vector, feature, 0.5)];
  return {
    locate: (records) => index.locate({ snapshot, attributes, records }, measures),
    measure: (records, _, read) =>
      index.measure({ snapshot, attributes, records }, measures, (distances) => {
        for (let slot = 0; slot < distances.length; slot++) {
          const cosine = 1 - distances[slot]!;
          if (cosine > -Infinity) distances[slot] = weight * Math.max(0, 1 - cosine / BEST_COSINE);
        }
        return read(distances);
      }),
  };
}
