// Prints the settings and the rows of Arrow IPC files as JSON, as Apache's own reader sees them.
import { readFileSync } from "node:fs";
import { RecordBatchReader, Table } from "apache-arrow";

/** @param {string} _key @param {unknown} value */
const plain = (_key, value) => (typeof value === "bigint" ? Number(value) : value);

const files = process.argv.slice(2).map((path) => {
  const reader = RecordBatchReader.from(readFileSync(path)).open();
  if (!reader.isFile()) throw new Error(`${path} is not in Arrow's file format`);
  const metadata = Object.fromEntries(reader.schema.metadata);
  return { metadata, rows: new Table(reader.readAll()).toArray() };
});
console.log(JSON.stringify(files, plain));
