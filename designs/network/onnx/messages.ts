import protobuf from 'protobufjs';

/** The fields of ONNX's messages that we read or write. A decoder skips all others. */
const description = `
  syntax = "proto2";
  message Model {
    optional int64 ir_version = 1;
    optional string producer = 2;
    optional Graph graph = 7;
    repeated OperatorSet operator_sets = 8;
  }
  message OperatorSet { optional string domain = 1; optional int64 version = 2; }
  message Graph {
    repeated Node nodes = 1;
    optional string name = 2;
    repeated Tensor initializers = 5;
    repeated Port inputs = 11;
    repeated Port outputs = 12;
  }
  message Node {
    repeated string inputs = 1;
    repeated string outputs = 2;
    optional string name = 3;
    optional string operator = 4;
    repeated Attribute attributes = 5;
    optional string domain = 7;
  }
  message Attribute {
    optional string name = 1;
    optional float real = 2;
    optional int64 integer = 3;
    optional string text = 4;
    optional Tensor tensor = 5;
    repeated float reals = 7;
    repeated int64 integers = 8;
    repeated string texts = 9;
    optional int32 kind = 20;
  }
  message Tensor {
    repeated int64 shape = 1;
    optional int32 element_type = 2;
    repeated float floats = 4;
    repeated int32 int32s = 5;
    repeated string texts = 6;
    repeated int64 int64s = 7;
    optional string name = 8;
    optional bytes raw = 9;
    repeated double doubles = 10;
    repeated uint64 uint64s = 11;
    repeated Entry external = 13;
  }
  message Entry { optional string key = 1; optional string value = 2; }
  message Port { optional string name = 1; optional Type type = 2; }
  message Type { optional TensorType tensor = 1; }
  message TensorType { optional int32 element_type = 1; optional Shape shape = 2; }
  message Shape { repeated Axis axes = 1; }
  message Axis { optional int64 length = 1; optional string symbol = 2; }
`;

export const modelMessage = protobuf.parse(description).root.lookupType('Model');

/** `Number` converts it. */
type Int64 = number | protobuf.Long;

export interface ModelMessage {
  graph: GraphMessage | null;
  operatorSets: { domain: string; version: Int64 }[];
}

export interface GraphMessage {
  nodes: NodeMessage[];
  initializers: TensorMessage[];
  inputs: PortMessage[];
  outputs: PortMessage[];
}

interface NodeMessage {
  inputs: string[];
  outputs: string[];
  name: string;
  operator: string;
  attributes: AttributeMessage[];
  domain: string;
}

export interface AttributeMessage {
  name: string;
  kind: number;
  real: number;
  integer: Int64;
  text: string;
  tensor: TensorMessage | null;
  reals: number[];
  integers: Int64[];
  texts: string[];
}

export interface TensorMessage {
  name: string;
  shape: Int64[];
  elementType: number;
  raw: Uint8Array;
  floats: number[];
  doubles: number[];
  int32s: number[];
  int64s: Int64[];
  uint64s: Int64[];
  texts: string[];
  external: { key: string; value: string }[];
}

export interface PortMessage {
  name: string;
  type: {
    tensor: {
      elementType: number;
      shape: { axes: { length: Int64; symbol: string }[] } | null;
    } | null;
  } | null;
}

export const attributeKinds = {
  real: 1,
  integer: 2,
  text: 3,
  tensor: 4,
  reals: 6,
  integers: 7,
  texts: 8,
} as const;

/** Element types, at their codes. */
export const elementTypes = [
  'undefined',
  'float32',
  'uint8',
  'int8',
  'uint16',
  'int16',
  'int32',
  'int64',
  'string',
  'bool',
  'float16',
  'float64',
  'uint32',
  'uint64',
  'complex64',
  'complex128',
  'bfloat16',
];
