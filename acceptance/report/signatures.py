"""PAdES signatures, through pyHanko, which is an extra. Nothing here makes a network call."""

import logging
import os
import warnings
from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from typing import Any

from acceptance.check import Check
from acceptance.errors import AcceptanceError

File = str | os.PathLike[str]
_INSTALL = "Install it with: pip install 'acceptance-planner[sign]'."

# pyHanko logs a traceback for each finding that it also returns.
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).addHandler(logging.NullHandler())
# It imports DSA for keys that nobody here has, and the warning would read as a remark on the signature.
warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")


def load_signer(key_file: File, password: str | None) -> Any:
    """The key and certificates in a PKCS #12 file."""
    _need_pyhanko("Signing")
    from pyhanko.sign.signers import SimpleSigner

    name, data = os.fspath(key_file), _read(key_file, "sign")
    if not data.startswith(b"\x30"):
        raise AcceptanceError(
            f"{name} is not a PKCS #12 file. Export the key and certificate as .p12.", key="sign"
        )
    try:
        signer = SimpleSigner.load_pkcs12_data(data, (), passphrase=password.encode() if password else None)
    except (ValueError, TypeError, AttributeError, OSError):
        signer = None
    if signer is None or signer.signing_cert is None:
        raise AcceptanceError(
            f"{name} gave no key and certificate: it lacks one, or its password is "
            f"{'wrong' if password else 'missing'}.\nThe command reads it from ACCEPTANCE_SIGN_PASSWORD.",
            key="password",
        )
    start, end = signer.signing_cert.not_valid_before, signer.signing_cert.not_valid_after
    if not start <= datetime.now(UTC) <= end:
        span = f"{start:%Y-%m-%d} to {end:%Y-%m-%d}"
        raise AcceptanceError(
            f"The certificate in {name} is valid only from {span}. Use a current one.", key="sign"
        )
    return signer


def sign(data: bytes, key_file: File, password: str | None) -> bytes:
    """The PDF with a signature over all of it. The signature takes no room on a page."""
    signer = load_signer(key_file, password)
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    class Writer(IncrementalPdfFileWriter):
        """Stays at PDF 1.7, as PDF/A-3 must. For an elliptic-curve key, pyHanko would declare PDF 2.0."""

        def ensure_output_version(self, version: tuple[int, int]) -> None:
            """The report is at 1.7 already."""

        def register_extension(self, ext: Any) -> None:
            if ext.base_version != "/2.0":
                super().register_extension(ext)

    details = signers.PdfSignatureMetadata(field_name="Laboratory", subfilter=fields.SigSeedSubFilter.PADES)
    signed = BytesIO()
    signers.sign_pdf(Writer(BytesIO(data)), details, signer=signer, output=signed)
    return signed.getvalue()


def load_roots(files: Sequence[File]) -> list[Any]:
    """The certificates, in PEM or DER, that the user trusts."""
    if not files:
        return []
    _need_pyhanko("Checking a signature")
    from pyhanko.keys import load_certs_from_pemder_data

    roots = []
    for file in files:
        data = _read(file, "trust")
        try:
            found = [root for root in load_certs_from_pemder_data(data) if root.subject.native]
        except (ValueError, TypeError, LookupError):
            found = []
        if not found:
            raise AcceptanceError(
                f"{os.fspath(file)} holds no certificate. Give one as PEM or DER.", key="trust"
            )
        roots += found
    return roots


def check_signatures(data: bytes, roots: Sequence[Any], *, signed: bool) -> list[Check]:
    """Who signed, whether the file changed since, and whether one of `roots` vouches for a signer."""
    if signed and find_spec("pyhanko") is None:
        return [
            Check("Signature", "note", f"The file is signed, but checking that needs pyHanko. {_INSTALL}")
        ]
    statuses = _validated(data, roots) if signed else []
    if not statuses:
        if roots:
            return [Check("Signature", "fail", "The file is not signed, so no trust root vouches for it.")]
        return [Check("Signature", "note", "The file is not signed.")]
    checks = [_integrity(status, last=status is statuses[-1]) for status in statuses]
    if not roots:
        advice = "Anyone can make a certificate in any name. Name a root that you trust to check the signer."
        return [*checks, Check("Trust", "note", advice)]
    for status in statuses:
        if status.trusted:
            return [*checks, Check("Trust", "pass", f"A root that you named vouches for {_signer(status)}.")]
    expiry = statuses[0].signing_cert.not_valid_after
    expired = f" The certificate expired on {expiry:%Y-%m-%d}." if expiry < datetime.now(UTC) else ""
    return [*checks, Check("Trust", "fail", f"No root that you named vouches for the signature.{expired}")]


def _validated(data: bytes, roots: Sequence[Any]) -> list[Any]:
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import validate_pdf_signature
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext

    usage = KeyUsageConstraints(key_usage={"digital_signature", "non_repudiation"})
    # With a list of roots, even an empty one, the system's own are not consulted.
    context = ValidationContext(trust_roots=list(roots), allow_fetching=False)
    return [
        validate_pdf_signature(signature, context, context, key_usage_settings=usage)
        for signature in PdfFileReader(BytesIO(data), strict=False).embedded_regular_signatures
    ]


def _integrity(status: Any, *, last: bool) -> Check:
    from pyhanko.sign.diff_analysis import ModificationLevel
    from pyhanko.sign.validation import SignatureCoverageLevel

    # A later signature is itself a change, of the kind that fills in a form.
    allowed = ModificationLevel.LTA_UPDATES if last else ModificationLevel.FORM_FILLING
    covered = status.coverage >= SignatureCoverageLevel.ENTIRE_REVISION
    if not (status.intact and status.valid and covered and status.modification_level <= allowed):
        return Check("Signature", "fail", f"The file has changed since {_signer(status)} signed it.")
    time = status.signer_reported_dt
    when = f" on {time:%Y-%m-%d}, by the signer's clock" if time else ""
    return Check("Signature", "pass", f"Signed by {_signer(status)}{when}. The report has not changed since.")


def _signer(status: Any) -> str:
    subject = status.signing_cert.subject.native
    names = dict.fromkeys(str(subject[key]) for key in ("common_name", "organization_name") if key in subject)
    return repr(", ".join(names) or status.signing_cert.subject.human_friendly)


def _need_pyhanko(purpose: str) -> None:
    if find_spec("pyhanko") is None:
        raise AcceptanceError(f"{purpose} needs pyHanko. {_INSTALL}", key="sign")


def _read(file: File, key: str) -> bytes:
    try:
        return Path(file).read_bytes()
    except OSError as error:
        raise AcceptanceError(f"{os.fspath(file)} could not be read: {error.strerror}.", key=key) from None
