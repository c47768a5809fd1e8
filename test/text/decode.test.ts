import iconv from 'iconv-lite';
import { decodeText } from '../../src/text/decode.ts';

const TEXT = 'r1(Ä) – w2(Ä)\nc1\n\nc2';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['decomposed accents', Buffer.from(TEXT.normalize('NFD'))],
  ['UTF-16LE', utf16(`\ufeff${TEXT}`)],
  ['UTF-16BE', utf16(`\ufeff${TEXT}`).swap16()],
  ['UTF-16LE without a mark', utf16(TEXT)],
  ['UTF-16BE without a mark', utf16(TEXT).swap16()],
  ['Windows-1252', Buffer.from(TEXT.replace('–', '\x96'), 'latin1')],
  ['Windows line endings', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['line endings converted twice', Buffer.from(TEXT.replaceAll('\n', '\r\r\n'))],
  ['old Mac line endings', Buffer.from(TEXT.replaceAll('\n', '\r'))],
])('%s', (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

test('what is not text is refused', () => {
  expect(() => decodeText(Buffer.from('PK\x03\x04\x14\0\0\0\x08\0', 'latin1'))).toThrow('not a text file');
  expect(() => decodeText(Buffer.from('r1(A) w2(A)\0 c1 c2'))).toThrow('not a text file');
});

test.each([
  ['Windows-1251', iconv.encode('a\nБлокировки', 'windows-1251')],
  ['GBK', iconv.encode('a\n死锁', 'gbk')],
  ['Shift JIS', iconv.encode('a\nロック', 'shift_jis')],
  ['UTF-8 with one byte of another encoding', Buffer.concat([Buffer.from('déjà\n'), Buffer.from([0xe9])])],
])('%s is refused at its line, and not garbled', (_, bytes) => {
  expect(() => decodeText(bytes)).toThrow(/^Line 2.*not in UTF-8/);
});

test.each(['„Größe“ – Maß…', 'transação “É”', '« été » ¿Él?', 'SÃO'])('%s is read from Windows-1252', (text) => {
  expect(decodeText(iconv.encode(text, 'windows-1252'))).toBe(text);
});
