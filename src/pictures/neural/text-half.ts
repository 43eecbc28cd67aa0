import { loadHashing } from '../../base/hashing.js';
import type { ModelDesign } from './model.js';
import { openSession, type Runtime, type Session } from './runtime.js';
import { Vocabulary } from './vocabulary.js';

export interface SentenceEmbedding {
  readonly embedding: Float32Array;
  /** Whether the sentence was longer than the model reads. */
  readonly isCut: boolean;
}

/** The half of a model that reads sentences, loaded. */
export class TextHalf {
  static async open(runtime: Runtime, onnxFile: string, vocabularyFile: string, threads = 1): Promise<TextHalf> {
    await loadHashing();
    return new TextHalf(runtime, new Vocabulary(vocabularyFile), await openSession(runtime, onnxFile, threads));
  }

  private constructor(
    private readonly runtime: Runtime,
    private readonly vocabulary: Vocabulary,
    readonly session: Session,
  ) {}

  async embed(sentence: string, { text, output }: ModelDesign): Promise<SentenceEmbedding> {
    const { ids, isCut } = this.vocabulary.tokenize(sentence, text!.tokens);
    const rows = this.vocabulary.embeddings(ids);
    const input = new this.runtime.Tensor('float32', rows, [1, ids.length, rows.length / ids.length]);
    const result = await this.session.run({ [this.session.inputMetadata[0]!.name]: input }, [output]);
    const embedding = result[output]!.data;
    if (!embedding.every(Number.isFinite)) throw new Error('it gave no numbers for a sentence');
    return { embedding, isCut };
  }
}
