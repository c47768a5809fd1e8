import { createReadStream } from 'node:fs';
import { decodeText } from '../text/decode.ts';
import { InputError } from '../text/input-error.ts';
import { fileError } from '../text/file-error.ts';

/** The text of a file, or of standard input for `-`. Past `limit` bytes it is refused without reading the rest. */
export async function readText(file: string, limit: number, why = `The limit is ${limit} bytes.`): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (file === '-' ? process.stdin : createReadStream(file)) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > limit) throw new InputError(`${file === '-' ? 'The input' : file} is too large. ${why}`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw fileError('read', file, error);
  }
  return decodeText(Buffer.concat(chunks));
}
