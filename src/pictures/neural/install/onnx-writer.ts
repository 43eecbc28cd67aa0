import protobuf from 'protobufjs';

/** The fields of the ONNX format that our graphs need, under their numbers in the standard. */
const FORMAT = `
  syntax = "proto2";
  message Model { optional int64 irVersion = 1; optional Graph graph = 7; repeated OperatorSet operatorSets = 8; }
  message OperatorSet { optional string domain = 1; optional int64 version = 2; }
  message Graph {
    repeated Node nodes = 1; optional string name = 2; repeated Tensor constants = 5;
    repeated Port inputs = 11; repeated Port outputs = 12;
  }
  message Node {
    repeated string inputs = 1; repeated string outputs = 2; optional string operator = 4;
    repeated Attribute attributes = 5; optional string domain = 7;
  }
  message Attribute {
    optional string name = 1; optional float real = 2; optional int64 whole = 3; repeated int64 wholes = 8;
    optional int32 kind = 20;
  }
  message Tensor { repeated int64 shape = 1; optional int32 element = 2; optional string name = 8; optional bytes data = 9; }
  message Port { optional string name = 1; optional Type type = 2; }
  message Type { optional TensorType tensor = 1; }
  message TensorType { optional int32 element = 1; optional Shape shape = 2; }
  message Shape { repeated Dimension dimensions = 1; }
  message Dimension { optional int64 size = 1; optional string symbol = 2; }`;

const ELEMENT = { float: 1, int8: 3, int64: 7 };
const KIND = { real: 1, whole: 2, wholes: 7 };

type Attributes = Readonly<Record<string, number | readonly number[]>>;

/** A graph's input or output. A text in its shape is a size that may vary. */
interface Port {
  readonly name: string;
  readonly shape: readonly (number | string)[];
}

function attribute([name, value]: [string, Attributes[string]]): object {
  const field = typeof value !== 'number' ? 'wholes' : Number.isInteger(value) ? 'whole' : 'real';
  return { name, [field]: value, kind: KIND[field] };
}

function port({ name, shape }: Port): object {
  const dimensions = shape.map((size) => (typeof size === 'number' ? { size } : { symbol: size }));
  return { name, type: { tensor: { element: ELEMENT.float, shape: { dimensions } } } };
}

/** Collects a graph. Each method gives the name of the value that it adds. */
export class OnnxWriter {
  readonly #nodes: object[] = [];
  readonly #constants: object[] = [];

  floats(values: Float32Array, shape: readonly number[] = [values.length]): string {
    return this.#constant(values, shape, ELEMENT.float);
  }

  bytes(values: Int8Array, shape: readonly number[]): string {
    return this.#constant(values, shape, ELEMENT.int8);
  }

  wholes(...values: number[]): string {
    return this.#constant(BigInt64Array.from(values, BigInt), [values.length], ELEMENT.int64);
  }

  /** One of ONNX Runtime's own operators is written as `com.microsoft:Name`. */
  node(
    fullName: string,
    inputs: readonly string[],
    attributes: Attributes = {},
    output = `v${this.#nodes.length}`,
  ): string {
    const [operator, domain] = fullName.split(':').reverse();
    this.#nodes.push({
      operator,
      domain,
      inputs,
      outputs: [output],
      attributes: Object.entries(attributes).map(attribute),
    });
    return output;
  }

  finish(name: string, input: Port, output: Port): Uint8Array {
    const graph = {
      name,
      nodes: this.#nodes,
      constants: this.#constants,
      inputs: [port(input)],
      outputs: [port(output)],
    };
    const operatorSets = [
      { domain: '', version: 17 },
      { domain: 'com.microsoft', version: 1 },
    ];
    return protobuf.parse(FORMAT).root.lookupType('Model').encode({ irVersion: 8, graph, operatorSets }).finish();
  }

  #constant(values: ArrayBufferView, shape: readonly number[], element: number): string {
    const name = `c${this.#constants.length}`;
    this.#constants.push({
      name,
      shape,
      element,
      data: Buffer.from(values.buffer, values.byteOffset, values.byteLength),
    });
    return name;
  }
}
