/** A line ends with LF, CRLF or CR. */
function findLine(text: string, offset: number): { line: number; lineStart: number } {
  const lineEnd = /\r\n?|\n/g;
  let [line, lineStart] = [1, 0];
  while (lineEnd.test(text) && lineEnd.lastIndex <= offset) {
    line++;
    lineStart = lineEnd.lastIndex;
  }
  return { line, lineStart };
}

export function describeLine(text: string, offset: number): string {
  return `line ${findLine(text, offset).line}`;
}

/** Such as "line 3, column 14", both counted from 1. */
export function describePosition(text: string, offset: number): string {
  const { line, lineStart } = findLine(text, offset);
  return `line ${line}, column ${offset - lineStart + 1}`;
}
