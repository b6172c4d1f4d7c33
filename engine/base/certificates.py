"""The certificate authorities that are trusted: the public ones, the system's and the bank's."""

import hashlib
import re
import ssl
from pathlib import Path

import certifi

from engine.base import settings
from engine.base.errors import InputError, Place, with_causes
from engine.base.folders import cache_folder, write_atomically

_PEM = re.compile(rb"-----BEGIN CERTIFICATE-----[\w\s+/=]+-----END CERTIFICATE-----")


def own_authorities() -> str:
    """The certificates of `--ca-file` as PEM, or "" if there is none. Raises `InputError`."""
    if not (path := settings.ca_file()):
        return ""
    try:
        content = Path(path).read_bytes()
        # Windows exports a certificate as DER by default.
        pem = b"\n".join(_PEM.findall(content)).decode() or ssl.DER_cert_to_PEM_cert(content)
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=pem)
    except ssl.SSLError as error:
        raise InputError("This is not a certificate in PEM or DER form.", Place(path)) from error
    except OSError as error:
        cause = f"The authority's certificate cannot be read: {error.strerror}."
        raise InputError(cause, Place(path)) from error
    return pem


def context() -> ssl.SSLContext:
    """A client's context that trusts them all."""
    trusting = ssl.create_default_context()
    trusting.load_verify_locations(certifi.where(), cadata=own_authorities() or None)
    return trusting


def bundle() -> Path:
    """Writes them all to one file in the cache, for a library that takes no context."""
    listed = map(ssl.DER_cert_to_PEM_cert, context().get_ca_certs(binary_form=True))
    content = "".join([*listed, own_authorities(), "\n"]).encode()
    path = cache_folder() / f"authorities-{hashlib.sha256(content).hexdigest()[:16]}.pem"
    write_atomically(path, content)
    return path


def distrust(error: BaseException) -> str:
    """OpenSSL's reason, if a server's certificate is what led to the error; or else ""."""
    refused = (e for e in with_causes(error) if isinstance(e, ssl.SSLCertVerificationError))
    return next((getattr(e, "verify_message", "not valid").rstrip(".") for e in refused), "")


def refusal(error: BaseException) -> str:
    """The end of a sentence about a server whose certificate led to the error; or else ""."""
    if not (reason := distrust(error)):
        return ""
    return (
        f"has a certificate that is not trusted ({reason}). "
        "If the bank's own authority issued it, give that with --ca-file"
    )
