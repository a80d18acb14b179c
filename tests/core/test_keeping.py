import subprocess

from pricelearn.core.keeping import keep_users_work


def test_what_git_holds_needs_no_copy_and_what_it_does_not_is_kept(tmp_path):
    def git(*words):
        author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        subprocess.run(["git", *author, *words], cwd=tmp_path, check=True)

    files = [tmp_path / name for name in ("committed", "edited", "ignored", "untracked")]
    (tmp_path / ".gitignore").write_text("ignored")
    for path in files:
        path.write_text("first")
    git("init", "-q")
    git("add", "committed", "edited")
    git("commit", "-qm", "first")
    files[1].write_text("second")
    files[1].chmod(0o600)
    keep_users_work(files)
    kept = sorted(tmp_path.glob("*_kept_1"))
    assert [path.name.partition("_")[0] for path in kept] == ["edited", "ignored", "untracked"]
    assert (kept[0].read_text(), kept[0].stat().st_mode & 0o777) == ("second", 0o600)
