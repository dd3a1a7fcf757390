FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/fmea && /opt/fmea/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home fmea && install -d -o fmea -g fmea -m 700 /data
COPY --from=build /opt/fmea /opt/fmea
ENV PATH=/opt/fmea/bin:$PATH FMEA_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["fmea", "serve", "--host", "0.0.0.0"]
