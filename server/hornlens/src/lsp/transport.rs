//! Checks each incoming message before the protocol library sees it, because a bad one would end its loop.

use std::io;

use serde_json::json;
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, DuplexStream};
use tower_lsp_server::jsonrpc::{Id, Request, Response};

/// The method of the request that stands in for a bad message, so that the client gets an error for it.
pub(super) const MALFORMED: &str = "hornlens/malformed";

const LONGEST_MESSAGE: u64 = 1 << 30;
const LONGEST_HEADER_LINE: u64 = 1 << 20;

pub(super) fn checked_input() -> DuplexStream {
    let (mut writer, reader) = tokio::io::duplex(1 << 16);
    tokio::spawn(async move {
        let mut input = BufReader::with_capacity(1 << 16, tokio::io::stdin());
        while let Ok(body) = next_body(&mut input).await {
            let body = replacement(&body).unwrap_or(body);
            let frame = [format!("Content-Length: {}\r\n\r\n", body.len()).into_bytes(), body].concat();
            if writer.write_all(&frame).await.is_err() {
                break;
            }
        }
    });
    reader
}

/// The body of the next message; empty if its header gives no usable length.
async fn next_body(input: &mut (impl AsyncBufRead + Unpin)) -> io::Result<Vec<u8>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if (&mut *input).take(LONGEST_HEADER_LINE).read_until(b'\n', &mut line).await? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && has_header {
            break;
        }
        has_header |= !line.trim().is_empty();
        // After a wrong length, the next header starts in the middle of a line.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok().filter(|length| *length <= LONGEST_MESSAGE);
        }
    }
    let mut body = Vec::new();
    input.take(length.unwrap_or(0)).read_to_end(&mut body).await?;
    Ok(body)
}

fn replacement(body: &[u8]) -> Option<Vec<u8>> {
    if serde_json::from_slice::<Request>(body).is_ok() || serde_json::from_slice::<Response>(body).is_ok() {
        return None;
    }
    let value = serde_json::from_slice::<serde_json::Value>(body).ok();
    let id = value.as_ref().and_then(|value| serde_json::from_value(value.get("id")?.clone()).ok()).unwrap_or(Id::Null);
    Some(
        json!({ "jsonrpc": "2.0", "id": id, "method": MALFORMED, "params": { "isJson": value.is_some() } })
            .to_string()
            .into(),
    )
}
