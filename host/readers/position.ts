/** Such as "line 3, column 14", both counted from 1. A line ends with LF, CRLF or CR. */
export function describePosition(text: string, offset: number): string {
  const lineEnd = /\r\n?|\n/g;
  let [line, lineStart] = [1, 0];
  while (lineEnd.test(text) && lineEnd.lastIndex <= offset) {
    line++;
    lineStart = lineEnd.lastIndex;
  }
  return `line ${line}, column ${offset - lineStart + 1}`;
}
