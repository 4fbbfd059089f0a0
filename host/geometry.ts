/** `bromwich/geometry`: shapes from files. Whatever is exported here is promised for good. */
export { readShape } from "./readers/read-shape.ts";
