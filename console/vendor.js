// Bundles the libraries that each src/vendor/*.d.ts exports. The bundles are committed, so that building Wend needs no Node.js.
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** @type {Set<string>} */
const packages = new Set();
for (const name of ["editor", "graph"]) {
  const { metafile } = await build({
    stdin: { contents: readFileSync(`src/vendor/${name}.d.ts`, "utf8"), resolveDir: "." },
    outfile: `src/vendor/${name}.js`,
    banner: { js: "// Made by console/vendor.js. The licences are in licences.txt." },
    bundle: true,
    format: "esm",
    minify: true,
    metafile: true,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const used = input.match(/^node_modules\/((@[^/]+\/)?[^/]+)/);
    if (used) packages.add(used[1]);
  }
}

const licences = [...packages].sort().map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`);
writeFileSync("src/vendor/licences.txt", licences.join("\n\n"));
