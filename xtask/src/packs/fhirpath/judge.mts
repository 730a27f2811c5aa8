// Prints what the package `fhirpath` makes of each line of the second file, on the resource in the first:
// true, false, empty, or error for anything else.
import { readFileSync } from "node:fs";
import fhirpath from "fhirpath";
import r4 from "fhirpath/fhir-context/r4";

const resource: object = JSON.parse(readFileSync(process.argv[2], "utf8"));

function verdict(expression: string): string {
  try {
    const variables = { resource, rootResource: resource };
    const result: unknown[] = fhirpath.evaluate(resource, expression, variables, r4, { preciseMath: true });
    if (result.length === 0) return "empty";
    return result.length === 1 && typeof result[0] === "boolean" ? String(result[0]) : "error";
  } catch {
    return "error";
  }
}

for (const line of readFileSync(process.argv[3], "utf8").split("\n")) console.log(verdict(line));
