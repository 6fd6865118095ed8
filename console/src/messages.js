/** The server's messages are written for the command line. These say the same of the console. @type {[RegExp, string][]} */
const REWORDINGS = [
  [/with --param (\S+)/g, "as $1 under Parameters"],
  [/(with|give) --prefix (\S+)/g, "$1 $2 under Prefixes"],
  [/; --timeout raises that/g, ""],
  [/; (--max-[a-z-]+) raises (?:it|that)/g, "; whoever runs the server can raise $1"],
  [/--format gives one/g, "a known extension gives one"],
  [/use --format (\w+)/g, "give the file the extension .$1"],
  [/--encoding (?:names|gives) the right (?:code page|one)/g, "save the file as UTF-8"],
  [/(?:read the files with|give) (--link \S+|--rdf)/g, "load the files with the command wend load $1"],
  [/which --dtd lists/g, "which the command wend check --dtd lists"],
  [/ or one that --catalog names/g, ""],
];

/** @param {string} message */
export const inOwnWords = (message) => REWORDINGS.reduce((text, [flag, field]) => text.replace(flag, field), message);
