import { readFileSync, writeFileSync } from 'node:fs';
import { realFileSystem as files } from '../../../store/file-system.js';
import { damagedFile, sha256Of } from '../checksum.js';
import { currentFile, type Model, modelFile, readModel, SIGLIP, textHalfFile, vocabularyFile } from '../model.js';
import { findRuntime, loadRuntime } from '../runtime.js';
import { TextHalf } from '../text-half.js';
import { readSafetensors } from './safetensors.js';
import { SiglipGraph } from './siglip-graph.js';
import { readMeaningSource } from './source.js';
import {
  drafted,
  gatherFiles,
  type InstallReporter,
  planRuntime,
  putInPlace,
  removeDownloads,
  withLock,
  withNetwork,
  writeDescription,
} from './steps.js';
import { tryOut } from './try-out.js';
import { encodeVocabulary } from './write-vocabulary.js';

/** Makes the runtime and SigLIP ready. The model counts as installed only after both its halves have been run. */
export async function installMeaning(path: string | undefined, reporter: InstallReporter): Promise<Model> {
  const given = path === undefined ? undefined : await readMeaningSource(path);
  return withLock(reporter, async () => {
    const earlier = readModel(currentFile('meaning'));
    if (earlier && !(await damagedFile(earlier))) {
      await (await planRuntime(reporter))();
      return earlier;
    }
    const [weights, tokenizer] = await gatherFiles('meaning', given, reporter);
    const model = await build(weights!, tokenizer!);
    writeDescription(model, currentFile('meaning'));
    removeDownloads('meaning');
    return model;
  });
}

async function build(weightsFile: string, tokenizerFile: string): Promise<Model> {
  const [pictures, text, vocabulary] = [drafted('pictures.onnx'), drafted('text.onnx'), drafted('vocabulary')];
  const weights = readSafetensors(weightsFile);
  const { dimensions } = SIGLIP;
  const rows = (first: number, end: number) =>
    weights('text_model.embeddings.token_embedding.weight', first * dimensions, end * dimensions);
  files.create(vocabulary, encodeVocabulary(JSON.parse(readFileSync(tokenizerFile, 'utf8')), dimensions, rows));
  writeFileSync(pictures, SiglipGraph.forPictures(weights));
  writeFileSync(text, SiglipGraph.forSentences(weights));

  await withNetwork(pictures, SIGLIP.name, async (network) => {
    await tryOut(network, SIGLIP);
    const half = await TextHalf.open(loadRuntime(findRuntime()!), text, vocabulary);
    await half.embed('a harbour', SIGLIP).finally(() => half.session.release());
  });
  const model = {
    ...SIGLIP,
    sha256: (await sha256Of(pictures))!,
    text: { ...SIGLIP.text, sha256: (await sha256Of(text))! },
  };
  putInPlace(pictures, modelFile(model));
  putInPlace(text, textHalfFile(model));
  putInPlace(vocabulary, vocabularyFile(model));
  return model;
}
