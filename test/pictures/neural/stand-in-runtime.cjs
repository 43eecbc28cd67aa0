// Takes the place of onnxruntime-node where the real one may not be downloaded. Its "model" is a JSON file of options,
// and its embedding the mean level in each quarter of each plane, or the sum of a sentence's tokens. The checks in
// test/real-data use the real one.
const { appendFileSync, existsSync, readFileSync } = require('node:fs');

if (process.env.ORT_DISABLE_TELEMETRY !== '1') throw new Error('telemetry is on');

exports.Tensor = class {
  constructor(type, data, dims) {
    Object.assign(this, { type, data, dims });
  }
};

function quarters({ data, dims: [count, , side] }, interleaved) {
  const means = new Float32Array(count * 12);
  const area = side * side;
  for (const [at, level] of data.entries()) {
    const within = at % (3 * area);
    const [channel, pixel] = interleaved
      ? [within % 3, Math.floor(within / 3)]
      : [Math.floor(within / area), within % area];
    const quarter = (pixel >= area / 2 ? 2 : 0) + (pixel % side >= side / 2 ? 1 : 0);
    means[Math.floor(at / (3 * area)) * 12 + channel * 4 + quarter] += (4 * level) / area;
  }
  return means;
}

function textHalf(log) {
  return {
    inputMetadata: [{ name: 'tokens' }],
    async run({ tokens }, [output]) {
      appendFileSync(log, 'sentence\n');
      const data = new Float32Array(tokens.dims[2]);
      for (const [at, level] of tokens.data.entries()) data[at % data.length] += level;
      return { [output]: { data } };
    },
  };
}

exports.InferenceSession = {
  async create(path) {
    const { shape = ['n', 3, 8, 8], form = 'flat', log, crashIf, blind } = JSON.parse(readFileSync(path, 'utf8'));
    if (form === 'text') return textHalf(log);
    return {
      inputMetadata: [{ name: 'pixels', type: 'float32', shape }],
      outputMetadata: [{ name: 'logits' }, { name: 'pooler_output' }],
      async run({ pixels }, [output]) {
        if (pixels.dims.some((size, at) => typeof shape[at] === 'number' && size !== shape[at]))
          throw new Error('wrong shape');
        const [count] = pixels.dims;
        if (log) appendFileSync(log, `${count}\n`);
        if (crashIf && existsSync(crashIf) && readFileSync(log, 'utf8').length > 16)
          process.kill(process.pid, 'SIGKILL');
        const means = quarters(pixels, shape[3] === 3).map((mean) => (blind ? 1 : mean));
        const [dims, data] = {
          flat: [[count, 12], means],
          tokens: [
            [count, 2, 12],
            Array.from({ length: count * 24 }, (_, at) =>
              at % 24 < 12 ? means[Math.floor(at / 24) * 12 + (at % 24)] : 9,
            ),
          ],
          wide: [
            [count, 256],
            Array.from({ length: count * 256 }, (_, at) =>
              at % 256 < 12 ? means[Math.floor(at / 256) * 12 + (at % 256)] : 0,
            ),
          ],
          map: [[count, 12, 1, 2], [...means].flatMap((mean) => [mean - 1, mean + 1])],
        }[form];
        return { [output]: { type: 'float32', dims, data: Float32Array.from(data) } };
      },
      async release() {},
    };
  },
};
