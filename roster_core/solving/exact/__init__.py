"""The python-mip models. They run in a worker process, since CBC cannot be interrupted."""
