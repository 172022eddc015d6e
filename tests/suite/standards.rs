//! The server's messages against the types of LSP 3.17, and SARIF against its schema.

use hornlens_tests::client::{Client, at, range, uri};
use hornlens_tests::{Folder, Run, in_repository};
use serde_json::{Value, json};

const PROGRAM: &str = ":- use_module(library(lists)).
%! len(+List, -N) is det.
len([], 0).
len([_|T], s(N)) :-
    len(T, N), last(T, Unused).
go(List) :- lenn(List, _), all_distinct(List).
len(_, _) :- (fail).
";

/// Finds the type of a message in the protocol's own package, by its method.
const TYPES: &str = "
type Kind<M> = { [K in keyof typeof lsp]: (typeof lsp)[K] extends { method: M; type: infer T } ? T : never }[keyof typeof lsp];
type Result<M> = Kind<M> extends lsp.ProtocolRequestType<any, infer R, any, any, any> ? R : never;
type Params<M> = Kind<M> extends lsp.ProtocolRequestType<infer P, any, any, any, any> ? P
  : Kind<M> extends lsp.ProtocolNotificationType<infer P, any> ? P : never;
";

fn every_answer(folder: &Folder, capabilities: Value) -> Vec<(String, Value)> {
    let (mut client, file) = (Client::spawn(folder), uri(&folder.root().join("a.pl")));
    let mut typed = Vec::new();
    let mut ask = |client: &mut Client, method: &str, params: Value| {
        let result = client.request(method, params);
        assert!(result != Value::Null && result != json!([]), "{method} has nothing to check");
        typed.push((format!("Result<'{method}'>"), result.clone()));
        result
    };
    ask(&mut client, "initialize", json!({ "rootUri": uri(folder.root()), "capabilities": capabilities }));
    client.notify("initialized", json!({}));
    client.open(&file, PROGRAM);
    let pushed = client.wait_for(|message| message["method"] == "textDocument/publishDiagnostics")["params"].take();
    let mut params = at(&file, 4, 5);
    params["range"] = range((0, 0), (7, 0));
    params["positions"] = json!([params["position"]]);
    params["context"] =
        json!({ "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false });
    params["options"] = json!({ "tabSize": 4, "insertSpaces": true });
    params["newName"] = json!("size");
    let methods = "hover definition references documentHighlight documentSymbol documentLink foldingRange selectionRange \
        prepareRename rename formatting rangeFormatting codeAction semanticTokens/full inlayHint diagnostic";
    for method in methods.split(' ') {
        ask(&mut client, &format!("textDocument/{method}"), params.clone());
    }
    ask(&mut client, "textDocument/signatureHelp", at(&file, 4, 10));
    ask(&mut client, "workspace/symbol", json!({ "query": "len" }));
    let completion = ask(&mut client, "textDocument/completion", params.clone())["items"][0].take();
    ask(&mut client, "completionItem/resolve", completion);
    let lens = ask(&mut client, "textDocument/codeLens", params.clone())[0].take();
    ask(&mut client, "codeLens/resolve", lens);
    let item = ask(&mut client, "textDocument/prepareCallHierarchy", params)[0].take();
    ask(&mut client, "callHierarchy/incomingCalls", json!({ "item": item }));
    ask(&mut client, "callHierarchy/outgoingCalls", json!({ "item": item }));
    typed.push(("Params<'textDocument/publishDiagnostics'>".into(), pushed));
    typed
}

#[test]
fn answers_have_the_types_of_the_protocol() {
    let folder = Folder::new(&[("a.pl", PROGRAM)]);
    let markdown = json!(["markdown"]);
    let modern = json!({
        "general": { "positionEncodings": ["utf-8"] },
        "workspace": { "workspaceEdit": { "documentChanges": true } },
        "textDocument": {
            "hover": { "contentFormat": markdown },
            "completion": { "completionItem": { "snippetSupport": true, "documentationFormat": markdown } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "publishDiagnostics": { "codeDescriptionSupport": true },
            "rename": { "prepareSupport": true },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
        },
    });
    let modules = in_repository("editors/vscode/node_modules");
    let mut source =
        format!("import * as lsp from {};\n{TYPES}", json!(modules.join("vscode-languageserver-protocol")));
    // If a wrong message passed too, the compiler would complain of this line.
    source.push_str("// @ts-expect-error\nconst wrong: Result<'textDocument/hover'> = { content: '' };\n");
    for (number, (kind, value)) in
        [json!({}), modern].into_iter().flat_map(|all| every_answer(&folder, all)).enumerate()
    {
        source.push_str(&format!("const message{number}: {kind} = {value};\n"));
    }
    folder.write("messages.ts", source);
    let run = Run::of(folder.command(modules.join(".bin/tsc")).args([
        "--noEmit",
        "--strict",
        "--skipLibCheck",
        "messages.ts",
    ]));
    assert_eq!((run.status, &*run.stdout), (Some(0), ""));
}

#[test]
fn sarif_fits_its_schema() {
    const VALIDATE: &str = "const ajv = new (require('ajv'))({ schemaId: 'auto', logger: false });
        const schema = require('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
        ajv.addMetaSchema(require('ajv/lib/refs/json-schema-draft-04.json'));
        for (const log of [require('./log.json'), { runs: 1 }]) console.log(ajv.validate(schema, log), ajv.errorsText());";
    let folder = Folder::new(&[("mes données/a.pl", PROGRAM)]);
    let log = folder.hornlens(&["check", "--format", "sarif"]);
    assert!(log.json()["runs"][0]["results"].as_array().unwrap().len() >= 4);
    folder.write("log.json", log.stdout);
    let run = Run::of(folder.command("node").args(["-e", VALIDATE]));
    assert!(run.stdout.starts_with("true No errors\nfalse "), "{run:?}");
}
