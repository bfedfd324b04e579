// Reads the constants of a source file as they would be on another system, without running the rest of the file.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

/** Thrown for a value that depends on one of Node's modules, which has the right numbers on each system by itself. */
class ComesFromNode extends Error {}

const CONSTANT_NAME = /^_?[A-Z][A-Z0-9_]*$/;
const parsed = new Map();

/** What each top-level name of `file` stands for: a piece of source, or a name in another file. */
function declarationsOf(file) {
  if (parsed.has(file)) return parsed.get(file);
  const declarations = new Map();
  for (const statement of ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true)
    .statements) {
    if (ts.isFunctionDeclaration(statement)) {
      declarations.set(statement.name.text, { code: statement.getText().replace(/^export /, "") });
    } else if (ts.isVariableStatement(statement)) {
      for (const { name, initializer } of statement.declarationList.declarations) {
        if (initializer) addVariable(declarations, name, initializer.getText());
      }
    } else if (ts.isImportDeclaration(statement) && statement.importClause) {
      addImport(declarations, statement, file);
    }
  }
  parsed.set(file, declarations);
  return declarations;
}

function addVariable(declarations, name, code) {
  if (ts.isIdentifier(name)) declarations.set(name.text, { code, isOriginal: true });
  if (!ts.isObjectBindingPattern(name)) return;
  for (const element of name.elements) {
    declarations.set(element.name.getText(), { code: `(${code}).${(element.propertyName ?? element.name).getText()}` });
  }
}

function addImport(declarations, { importClause, moduleSpecifier }, importer) {
  const base = path.join(path.dirname(importer), moduleSpecifier.text);
  const file = [`${base}.ts`, path.join(base, "index.ts")].find(existsSync);
  if (importClause.name) declarations.set(importClause.name.text, { file });
  for (const { name, propertyName } of importClause.namedBindings?.elements ?? []) {
    declarations.set(name.text, { file, exported: (propertyName ?? name).text });
  }
}

function evaluate(file, name, process) {
  const declarations = declarationsOf(file);
  const declaration = declarations.get(name);
  if (declaration.code === undefined) {
    if (declaration.file === undefined) throw new ComesFromNode();
    return evaluate(declaration.file, declaration.exported, process);
  }
  const scope = new Proxy(
    {},
    {
      has: (_, used) => used === "process" || declarations.has(used),
      get: (_, used) => (used === "process" ? process : declarations.has(used) && evaluate(file, used, process)),
    },
  );
  declaration.run ??= new Function("scope", `with (scope) { ${toJavaScript(`return (${declaration.code})`)} }`);
  return declaration.run(scope);
}

function toJavaScript(code) {
  return ts.transpile(code, { target: ts.ScriptTarget.Latest, alwaysStrict: false }).replace('"use strict";', "");
}

/** The names in capitals that `file` defines, such as `SO_TYPE`. */
export function constantNamesIn(file) {
  // What makes an object is no number, and a bare name only repeats another constant.
  const isPassedOver = /^(new |lazily\(|shared\w+\(|Symbol\b|Promise\b|[A-Z_]+$)/;
  return [...declarationsOf(file)]
    .filter(([name, { isOriginal, code }]) => isOriginal && CONSTANT_NAME.test(name) && !isPassedOver.test(code))
    .map(([name]) => name);
}

/** The value of a constant where Node has this `platform` and `arch`. Undefined if Node itself supplies it. */
export function valueOf(file, name, { platform, arch }) {
  try {
    return evaluate(file, name, { platform, arch, env: {}, versions: {} });
  } catch (error) {
    if (error instanceof ComesFromNode) return undefined;
    throw new Error(`cannot evaluate ${name} of ${file}`, { cause: error });
  }
}
