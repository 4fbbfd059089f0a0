import fc from "fast-check";
import { expect, test } from "vitest";
import { BromwichError } from "../../engine/errors.ts";
import { readProblemFile } from "../../host/readers/problem-file.ts";

function read(text: string): unknown {
  return readProblemFile(Buffer.from(text));
}

const TEXT = '{\r\n"title": "Größe 𝜅"\r\n}';

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16LE", Buffer.from(TEXT, "utf16le")],
  ["UTF-16LE with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["UTF-16BE", Buffer.from(TEXT, "utf16le").swap16()],
  ["UTF-16BE with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16()],
])("reads %s", (_, bytes) => {
  expect(readProblemFile(bytes)).toEqual({ title: "Größe 𝜅" });
});

test("refuses encodings that it would have to guess", () => {
  expect(() => readProblemFile(Buffer.from('{\n"title": "Größe"}', "latin1"))).toThrow(/line 2, column 13.*UTF-8/);
  expect(() => readProblemFile(Uint8Array.of(0xff, 0xfe, 0, 0, 0x31, 0, 0, 0))).toThrow("UTF-32");
});

test("drops comments and trailing commas, but not their likenesses in strings", () => {
  const text = String.raw`/* "a */ { "a": [1, 2, /* ] */ ], // "b": 0,
    "b" /**/ : "x // y /* z */ \" ,] \\", } // end`;
  expect(read(text)).toEqual({ a: [1, 2], b: 'x // y /* z */ " ,] \\' });
});

test.each([
  ['{\r\n  "a": 1\r\n  "b": 2 }', 'line 3, column 3: expected "," or "}"'],
  ['{\r"a": .5}', 'line 2, column 6: expected a number such as 0.5 or -1e-3, but found ".5"'],
  ["[1/**/2]", "line 1, column 7"],
  ["[1,,]", "line 1, column 4: expected a value"],
  ["[,]", "line 1, column 2: expected a value"],
  ["[NaN]", 'found "NaN"'],
  ["{'a': 1}", "straight double quotes"],
  ["{\u00a0}", "U+00A0"],
  ['["a\n"]', "line 1, column 2: this text has no closing quote"],
  ['["C:\\data"]', "line 1, column 5: unknown escape"],
  ["[1 /* 2", "line 1, column 4: this comment is never closed"],
  ["[1", "but the file ends"],
  ["{} {}", "line 1, column 4: expected the end of the file"],
  ['{"a": {"a": 1},\n "\\u0061": 2}', 'line 2, column 2: the field "a" is repeated from line 1, column 2'],
  [" \n", "the file is empty"],
])("refuses %j", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("__proto__ is an ordinary field", () => {
  const value = read('{"__proto__": {"kind": "diffusion"},}') as object;
  expect(Object.keys(value)).toEqual(["__proto__"]);
  expect("kind" in value).toBe(false);
});

test("keeps to the stated limits", () => {
  const nested = (depth: number): string => "[".repeat(depth) + "]".repeat(depth);
  expect(JSON.stringify(read(nested(64)))).toBe(nested(64));
  expect(() => read(nested(1e6))).toThrow("line 1, column 65: nesting is over the limit of 64");
  expect(() => readProblemFile(new Uint8Array(2 ** 28 + 1))).toThrow("256 MiB");
});

test("agrees with JSON.parse on any JSON, and explains any damage itself", () => {
  const damage = fc.constantFrom(...'{}[]",:\\/*-.e0 \n\t');
  fc.assert(
    fc.property(fc.json({ maxDepth: 4 }), fc.nat(), damage, (text, place, character) => {
      expect(read(text)).toEqual(JSON.parse(text));
      const at = place % text.length;
      try {
        read(text.slice(0, at) + character + text.slice(at + 1));
      } catch (error) {
        expect(error).toBeInstanceOf(BromwichError);
      }
    }),
    { numRuns: 1000 },
  );
});
