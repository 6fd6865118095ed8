// Bundles the libraries that src/vendor/editor.d.ts exports. The bundle is committed, so that building Wend needs no Node.js.
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const { metafile } = await build({
  stdin: { contents: readFileSync("src/vendor/editor.d.ts", "utf8"), resolveDir: "." },
  outfile: "src/vendor/editor.js",
  banner: { js: "// Made by console/vendor.js. The licences are in licences.txt." },
  bundle: true,
  format: "esm",
  minify: true,
  metafile: true,
});

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((input) => input.match(/^node_modules\/((?:@[^/]+\/)?[^/]+)/)?.[1] ?? []),
);
const licences = [...packages].sort().map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`);
writeFileSync("src/vendor/licences.txt", licences.join("\n\n"));
