import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { isSound } from '../../pictures/neural/checksum.js';
import { installModel, removeModels } from '../../pictures/neural/install/install.js';
import { whyRuntimeFails } from '../../pictures/neural/install/install-runtime.js';
import { INSTALL_COMMAND, modelFile, neuralPath, readModel } from '../../pictures/neural/model.js';
import { findRuntime } from '../../pictures/neural/runtime.js';
import { defineCommand } from '../framework/command.js';
import { wholeNumber } from '../framework/option-values.js';
import { printLine, tell } from '../terminal/output.js';
import { showProgress } from '../terminal/progress-bar.js';

const ACTIONS = ['install', 'status', 'remove'];
const reporter = { progress: showProgress, warn: tell, announce: tell };

/** For `parse`: `R,G,B`, or one number for all three. */
function levels(text: string, flag: string): number[] {
  const numbers = text.split(',').map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (numbers.every(Number.isFinite) && [1, 3].includes(numbers.length))
    return [0, 1, 2].map((at) => numbers[at] ?? numbers[0]!);
  throw new QdbError('usage', `${flag} must be one number or three, such as 0.5,0.5,0.5, but is ${quoted(text)}.`);
}

export default defineCommand({
  arguments: {
    action: { optional: true, describe: 'install, remove, or by default status' },
    source: { optional: true, describe: 'a folder with the default model, or an .onnx image model of your own' },
  },
  options: {
    size: { value: 'PIXELS', parse: wholeNumber(1), describe: 'the side of the pictures that your model takes' },
    mean: { value: 'R,G,B', parse: levels, describe: 'taken from each level, on a scale of 0 to 1' },
    std: { value: 'R,G,B', parse: levels, describe: 'what each level is then divided by' },
    embedding: { value: 'NAME', describe: "which of your model's outputs is the embedding" },
  },
  examples: [
    ['qdb model install', 'download what the feature neural needs'],
    ['qdb model install clip-vision.onnx', 'use a model of your own'],
  ],
  async run({ action = 'status', source, size, mean, std, embedding: output }) {
    if (!ACTIONS.includes(action)) {
      throw new QdbError(
        'usage',
        `Unknown action ${quoted(action)}.${didYouMean(action, ACTIONS)} Expected ${ACTIONS.join(', ')}.`,
      );
    }
    if (action === 'install') {
      const { name } = await installModel(source, { size, mean, std, output }, reporter);
      return printLine(`${name} is ready. Try: qdb search RELATION 'like(#1, neural)'`);
    }
    if ((source ?? size ?? mean ?? std ?? output) !== undefined) {
      throw new QdbError('usage', `Only ${INSTALL_COMMAND} takes a model and its settings.`);
    }
    if (action === 'status') return printStatus();
    await removeModels(reporter);
    printLine(`Removed all from ${neuralPath()}.`);
  },
});

async function printStatus(): Promise<void> {
  const runtime = findRuntime();
  const failure = runtime && (await whyRuntimeFails(runtime));
  printLine(`Runtime  ${runtime ?? 'not installed'}${failure ? `, which does not load (${failure})` : ''}`);
  const model = readModel();
  const sound = model && (await isSound(model));
  printLine(
    `Model    ${model ? `${model.name}, in ${modelFile(model)}${sound ? '' : ', which is damaged'}` : 'not installed'}`,
  );
  if (model) {
    const { side, shorterSide, mean, deviation, output, dimensions } = model;
    const cut = shorterSide ? `from the centre at a shorter side of ${shorterSide}` : 'of the whole picture';
    printLine(`Input    ${side} x ${side} pixels ${cut}; mean ${mean}; std ${deviation}`);
    printLine(`Output   ${output}, ${dimensions} numbers`);
  }
  if (!runtime || failure || !sound) tell(`Run ${INSTALL_COMMAND} to make the feature neural ready.`);
}
