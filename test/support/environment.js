import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

const BUILT_IN = `
  Array, ArrayBuffer, BigInt, Boolean, Buffer, DataView, Error, Float64Array, Function, Int32Array, JSON, Map, Math,
  Number, Object, Promise, Reflect, RegExp, Set, String, Symbol, Uint8Array, Uint32Array, WeakMap, WeakSet`;

/** In Jest's sandbox each use of a global is a call into Node, which slows the solver. A constant is read directly. */
export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    runInContext(`const { ${BUILT_IN} } = globalThis;`, this.context);
  }
}
