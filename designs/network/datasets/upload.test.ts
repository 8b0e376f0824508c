import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { pack } from '../archive.ts';
import { readDataset, writeDataset } from './dataset.ts';
import { readUploadedDataset } from './upload.ts';

function read(upload: Uint8Array | string) {
  const dataset = readUploadedDataset(Buffer.from(upload));
  const { shape, values, labels } = readDataset(writeDataset(dataset));
  return { shape, values: [...values], labels, bytes: values instanceof Uint8Array };
}

describe('CSV', () => {
  const clean = 'width,height,label\n1.5,2,0\n-0.25,1250,1\n';
  const expected = { shape: [2], values: [1.5, 2, -0.25, 1250], labels: ['0', '1'], bytes: false };

  it.each<[string, string | Uint8Array]>([
    ['a header', clean],
    ['no header', '1.5,2,0\n-0.25,1250,1'],
    ['the label first', 'Class,a,b\n0,1.5,2\n1,-0.25,1250'],
    ['a byte-order mark and CRLF', `\uFEFF${clean.replaceAll('\n', '\r\n')}`],
    ['UTF-16 and tabs', Buffer.from(`\uFEFF${clean.replaceAll(',', '\t')}`, 'utf16le')],
    ['a Windows code page', Buffer.from(clean.replace('height', 'Höhe'), 'latin1')],
    ['semicolons and decimal commas', 'a;b;Klasse\n1,5;2;0\n-0,25;1.250;1\n'],
    ['quoted numbers', '"a","b","label"\n"1.5", "2",0\n"−0.25","1,250",1\n'],
    ['a title and empty rows', 'Sizes, 2024;;\n;;\na;b;label\n1,5;2;0\n\n;;\n-0,25;1250;1\n;;\n'],
    ["pandas' index and numbered columns", ',0,1,2\n0,1.5,2,0\n1,-0.25,1250,1\n'],
    ["NumPy's savetxt", '# a b label\n1.50e+00 2.00e+00 0.00e+00\n-2.50e-01 1.25e+03 1.00e+00\n'],
    ['gzip', gzipSync(clean)],
  ])('reads the same with %s', (_, upload) => {
    expect(read(upload)).toEqual(expected);
  });

  it('does not take a sample for a header because of its label', () => {
    expect(read('a,b,approved\n1.5,2,Y\n3,4,N\n5,6,Y\n').labels).toEqual(['Y', 'N', 'Y']);
    expect(read('target,1.5,2\ntarget,3,4\nother,5,6\n').values).toEqual([1.5, 2, 3, 4, 5, 6]);
    expect(read('label,400,410\nash,1.5,2\nelm,3,4\n').labels).toEqual(['ash', 'elm']);
  });

  it('does not guess the code page of labels', () => {
    expect(() => read(Buffer.from('1,2,Föhre', 'latin1'))).toThrow('save the file as UTF-8');
  });

  it('takes names as labels, and pixels as bytes', () => {
    expect(read('1,2,Iris setosa\n3,4,"a, b"\n').labels).toEqual(['Iris setosa', 'a, b']);
    expect(read('7,0,255,0\n2,0,9,0\n')).toMatchObject({ labels: ['7', '2'], bytes: true });
    expect(read('0,16,7\n0,9,2\n')).toMatchObject({ labels: ['7', '2'], bytes: false });
  });

  it.each([
    ['1,2.5,3\n4,5.5,6\n', 'header that calls it "label"'],
    [`${clean}3,,1\n`, 'Line 4, column 2: the value is missing'],
    [`${clean}3,n/a,1\n`, 'Line 4, column 2: "n/a" is not a number'],
    [`${clean}3,1\n`, 'Line 4 has 2 values, but line 2 has 3'],
    [`${clean}3,1,0.5\n`, 'Sample 3 has the label 0.5'],
    ['a,b,label\n?,?,1\n1.5,2,0\n', 'Line 2, column 1: "?" is not a number'],
    ['#REF!,2,ash\n1.5,2,elm\n', 'Line 1, column 1: "#REF!" is not a number'],
    ['NA,NA,1\n1.5,2,0\n', 'Line 1, column 1: "NA" is not a number'],
    ['a;b;label\n1.250;2;0\n', '"1.250" is not a number with the decimal mark ","'],
    ['a;b;label\n1,5;2.5;0\n', '"2.5" is not a number with the decimal mark ","'],
    ['a,b,label\n', 'no rows of numbers'],
  ])('refuses %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

describe('arrays', () => {
  const images = Uint8Array.of(0, 0, 8, 3, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 2, 10, 20, 30, 40);
  const labels = Uint8Array.of(0, 0, 8, 1, 0, 0, 0, 2, 7, 3);

  function npy(type: string, shape: string, data: ArrayBufferView, order = 'False') {
    const header = `{'descr': '${type}', 'fortran_order': ${order}, 'shape': ${shape}, }\n`;
    const start = Buffer.from(
      `\x93NUMPY\x01\x00${String.fromCharCode(header.length)}\0${header}`,
      'latin1',
    );
    return Buffer.concat([start, new Uint8Array(data.buffer, data.byteOffset, data.byteLength)]);
  }

  it('are read from IDX files, gzipped or not', () => {
    expect(read(pack({ b: labels, 'a.gz': gzipSync(images) }))).toEqual({
      shape: [1, 2],
      values: [10, 20, 30, 40],
      labels: ['7', '3'],
      bytes: true,
    });
  });

  it('are read from the test half of an NPZ file, in any order of bytes and axes', () => {
    const columnMajor = Buffer.from(Float64Array.of(1, 4, 2, 5, 3, 6).buffer).swap64();
    const archive = pack({
      'x_train.npy': npy('<f4', '(1, 3)', new Float32Array(3)),
      'y_train.npy': npy('<i4', '(1,)', new Int32Array(1)),
      'y_test.npy': npy('|b1', '(2, 4)', Uint8Array.of(0, 0, 1, 0, 1, 0, 0, 0)),
      'x_test.npy': npy('>f8', '(2, 3)', columnMajor, 'True'),
    });
    expect(read(archive)).toMatchObject({ values: [1, 2, 3, 4, 5, 6], labels: ['2', '0'] });
  });

  it('are read from one NPY table', () => {
    const table = npy('<f4', '(2, 2)', Float32Array.of(0.5, 1, 1.5, 2));
    expect(read(table)).toMatchObject({ values: [0.5, 1.5], labels: ['1', '2'] });
  });

  it.each([
    [images, 'needs both samples and labels'],
    [pack({ x: images.subarray(0, -1), y: labels }), 'cut short'],
    [pack({ x: images, y: labels }).subarray(0, 60), 'archive is damaged'],
    [pack({ x: images, y: npy('<i4', '(3,)', new Int32Array(3)) }), '2 samples but 3 labels'],
    [pack({ x: npy('<f4', '(2,)', Float32Array.of(0, NaN)), y: labels }), 'Sample 2 holds NaN'],
    [pack({ x: images, y: npy('|O', '(2,)', labels) }), 'not objects'],
    [pack({ a: images, b: images, c: labels }), 'name them x and y'],
  ])('are refused with the cause (%#)', (upload, message) => {
    expect(() => read(upload)).toThrow(message);
  });
});
