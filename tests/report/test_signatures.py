import io
import socket
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from pikepdf import pdfa
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers
from pypdf import PdfReader, PdfWriter

from acceptance.errors import AcceptanceError
from acceptance.files.plan_file import write_plan
from acceptance.report import signatures


def certificate(name, issuer=None, days=30):
    """A key and its certificate: a root, or else one that `issuer` signed."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    usage = x509.KeyUsage(True, False, False, False, False, not issuer, not issuer, False, False)
    builder = (
        x509.CertificateBuilder(issuer[1].subject if issuer else subject, subject, key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=10))
        .not_valid_after(now + timedelta(days=days))
        .add_extension(x509.BasicConstraints(ca=not issuer, path_length=None), critical=True)
        .add_extension(usage, critical=True)
    )
    return key, builder.sign(issuer[0] if issuer else key, hashes.SHA256())


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder, root = tmp_path_factory.mktemp("keys"), certificate("Example root")
    for name, (_, made) in (("root", root), ("lookalike", certificate("Example root"))):
        (folder / f"{name}.pem").write_bytes(made.public_bytes(serialization.Encoding.PEM))
    locked = serialization.BestAvailableEncryption(b"test")
    for name, days in (("lab", 30), ("expired", -1)):
        pair = certificate("Example laboratory", root, days)
        (folder / f"{name}.p12").write_bytes(pkcs12.serialize_key_and_certificates(None, *pair, None, locked))
    (folder / "keyless.p12").write_bytes(
        pkcs12.serialize_key_and_certificates(None, None, root[1], None, locked)
    )
    return folder


@pytest.fixture(scope="module")
def signed(plan_pdf, keys):
    return signatures.sign(plan_pdf, keys / "lab.p12", "test")


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    for owner, name in ((socket, "getaddrinfo"), (socket.socket, "connect")):
        monkeypatch.setattr(owner, name, lambda *arguments, **options: pytest.fail("A network call was made"))


def test_the_command_signs_and_verifies(run, refused, pump_plan, keys, monkeypatch):
    write_plan(pump_plan, "plan.json")
    arguments = ("report", "plan.json", "-o", "plan.pdf", "--sign", keys / "lab.p12")
    assert "ACCEPTANCE_SIGN_PASSWORD" in refused(*arguments)
    monkeypatch.setenv("ACCEPTANCE_SIGN_PASSWORD", "test")
    run(*arguments)
    assert PdfReader("plan.pdf").get_fields()["Laboratory"]["/V"]["/SubFilter"] == "/ETSI.CAdES.detached"
    output = run("verify", "plan.pdf", "--trust", keys / "root.pem").stdout
    assert "Signed by 'Example laboratory'" in output
    assert "A root that you named vouches for 'Example laboratory'" in output


def test_trust_comes_only_from_a_root_that_the_user_names(signed, plan_pdf, keys, verified, failed):
    statuses = {check.name: check.status for check in verified(signed).checks}
    assert (statuses["Pages"], statuses["Signature"], statuses["Trust"]) == ("pass", "pass", "note")
    assert list(failed(signed, trust=keys / "lookalike.pem")) == ["Trust"]
    assert not failed(signed, trust=[keys / "lookalike.pem", keys / "root.pem"])
    assert "not signed" in failed(plan_pdf, trust=keys / "root.pem")["Signature"]


def test_signing_keeps_the_file_pdf_a(signed, editor, tmp_path):
    # The validator cannot judge the signature's field or the PAdES extension, so it gets all the rest.
    rest = editor(signed)
    assert list(rest.pdf.Root.Extensions.keys()) == ["/ESIC"]
    del rest.pdf.Root.AcroForm, rest.pdf.Root.Extensions, rest.pdf.pages[0].Annots
    rest.pdf.save(tmp_path / "rest.pdf", fix_metadata_version=False)
    validation = pdfa.validate_written(tmp_path / "rest.pdf", "3b")
    assert validation.passed, validation.findings


def test_a_change_after_signing(signed, editor, failed):
    assert "has changed since" in failed(signed.replace(b"%PDF-1.7", b"%PDF-1.6", 1))["Signature"]
    assert "Signature" in failed(editor(signed).saved())
    appended, saved = PdfWriter(io.BytesIO(signed), incremental=True), io.BytesIO()
    appended.pages[0].rotate(90)
    appended.write(saved)
    assert "has changed since" in failed(saved.getvalue())["Signature"]


def test_a_second_signature_is_no_change(signed, keys, verified):
    signer, details = (
        signatures.load_signer(keys / "lab.p12", "test"),
        signers.PdfSignatureMetadata("Customer"),
    )
    twice = signers.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(signed)), details, signer).getvalue()
    result = verified(twice)
    assert result.passed
    assert [check.name for check in result.checks].count("Signature") == 2


@pytest.mark.parametrize(
    ("name", "password", "message"),
    [
        ("lab.p12", "other", "password is wrong"),
        ("keyless.p12", "test", "no key and certificate"),
        ("expired.p12", "test", "valid only from"),
        ("root.pem", None, "not a PKCS #12 file"),
        ("absent.p12", None, "could not be read"),
    ],
)
def test_a_key_that_cannot_sign(keys, name, password, message):
    with pytest.raises(AcceptanceError, match=message):
        signatures.load_signer(keys / name, password)


def test_a_root_that_is_no_certificate(keys):
    with pytest.raises(AcceptanceError, match="holds no certificate"):
        signatures.load_roots([keys / "lab.p12"])


def test_without_the_extra(signed, keys, verified, monkeypatch):
    monkeypatch.setattr(signatures, "find_spec", lambda name: None)
    assert "checking that needs pyHanko" in verified(signed).checks[-1].message
    with pytest.raises(AcceptanceError, match=r"acceptance-planner\[sign\]"):
        verified(signed, trust=keys / "root.pem")
