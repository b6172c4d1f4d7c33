"""A throw-away certificate authority, as a bank has its own."""

import datetime as dt
import ipaddress
import ssl

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat


def own_authority(folder):
    """The file of its certificate, and the TLS context of a server on 127.0.0.1 that it signed."""
    root_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    signing_only = x509.KeyUsage(*[False] * 5, True, True, False, False)
    root = _signed("Bank", root_key, root_key, x509.BasicConstraints(True, None), signing_only)
    loopback = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    (folder / "bank.pem").write_bytes(root)
    private = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    (folder / "server.pem").write_bytes(private + _signed("Server", key, root_key, loopback))
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(folder / "server.pem")
    return folder / "bank.pem", tls


def _signed(name, key, root_key, *extensions):
    now, day = dt.datetime.now(dt.UTC), dt.timedelta(days=1)
    issuer, subject = (x509.Name.from_rfc4514_string(f"CN={each}") for each in ("Bank", name))
    builder = (
        x509.CertificateBuilder(
            issuer, subject, key.public_key(), x509.random_serial_number(), now - day, now + day
        )
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)
        .add_extension(
            x509.AuthorityKeyIdentifier.from_issuer_public_key(root_key.public_key()), False
        )
    )
    for extension in extensions:
        builder = builder.add_extension(extension, True)
    return builder.sign(root_key, hashes.SHA256()).public_bytes(Encoding.PEM)
